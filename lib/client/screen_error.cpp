// The policy `best`. A worth is a squared error in 8-bit steps, averaged over the picture, and
// weighted by how likely and how soon that picture is.

#include "formats/common/srgb.h"
#include "lib/client/policy.h"

namespace ptm {
namespace {

// Weights, where what is in view now has 1.
/// What is fetched now comes too late for now, so the course counts for more at first.
constexpr double kAhead = 2;
constexpr double kFadeSeconds = 6;
constexpr double kThroughAWall = 0.02;
/// For all the places of each ring together, and of that for the holes of the first.
constexpr std::array kAround = {0.1, 0.05};
constexpr double kHolesAround = 0.02;

constexpr double kHoleError = 6000;
/// The share of the picture that is taken to be missing for want of a page.
constexpr double kShareBeyondAPage = 0.01;

/// An error that grows with the pixels by which something is too coarse.
struct Coarseness {
  [[nodiscard]] double at(double pixels) const { return most * pixels / (pixels + half_at); }

  double most;
  double half_at;
};

/// Those that depend on the kind of scene. They were fitted to walks and views of real ones.
struct Weights {
  double behind;
  double pieces_behind;  ///< Which a stand-in would cover.
  /// What a mesh's level takes away, by how far the surface is from its place.
  Coarseness details;
  /// What a piece takes away, and what a finer stand-in does, by the spacing of the present one.
  Coarseness piece;
  Coarseness stand_in;
  double further_mips;  ///< Beyond those of a mesh's nearest part, where there is no hint.
  double glaring_gain;  ///< A texture's level that gains this much counts double.
};

/// A piece is small, and brings into view all the textures that are here already.
constexpr Weights kInALevel{0.3, 0.15, {400, 0.15}, {12000, 5}, {50, 5}, 1, 300};
/// Likewise, but a walk can outrun the pieces, and their details hold much of the shading.
constexpr Weights kInABuilding{0.2, 0.03, {400, 0.02}, {80000, 5}, {50, 5}, 1, 400};
/// A piece is little better than a fine stand-in until its own textures and details have come.
constexpr Weights kInAScan{0.15, 0.15, {600, 0.15}, {500, 20}, {1000, 20}, 0.5, INFINITY};

/// Any scene is like a scan if it has many bases, or is seen from outside. A level has too few
/// triangles for many finer stand-ins.
const Weights& weights_for(const Place& place, const scene::Map& map) {
  constexpr uint64_t kManyBases = 1 << 20;
  constexpr uint64_t kManyStandIns = 48 << 10;
  if (!map.stand_ins) return kInALevel;
  if (map.has_sheets() || map.bases.size() > kManyBases || place.district == map.outside())
    return kInAScan;
  return map.stand_ins->shelf.size() > kManyStandIns ? kInABuilding : kInALevel;
}

// What the camera cannot make out.
constexpr double kLeastPixels = 0.02;
constexpr double kLeastShown = 0.02;
constexpr double kLeastSampled = 0.04;
/// The worth of what is fetched only for completeness.
constexpr double kLast = 1e-20;

/// The share of a level's gain that shows where `mip` is sampled, give or take.
double shown_share(double reach, double mip) {
  constexpr double kSteepness = 2.5;
  constexpr double kHalfShownAt = 0.25;
  return 1 / (1 + std::exp2(kSteepness * (mip - reach - kHalfShownAt)));
}

/// How much of the squared error of one of its textures a material lets through. Those of the maps
/// that act on light are what the packer's renders find on most products.
double strength_of(const Material& material, const TextureUse& use) {
  constexpr double kLeast = 1e-3;
  constexpr double kNormals = 0.25;
  constexpr double kOthers = 0.1;
  const auto has = [&](TextureRole role) {
    return material.texture(role) && &*material.texture(role) == &use;
  };
  const auto brightness = [](const glm::vec3& factor) {
    return srgb_from_linear(std::clamp((factor.r + factor.g + factor.b) / 3, 0.0F, 1.0F));
  };
  if (material.unlit && !has(TextureRole::base_color)) return kLeast;
  double strength = kOthers;
  if (has(TextureRole::base_color)) strength = std::pow(brightness(material.base_color), 2);
  if (has(TextureRole::emissive)) strength = std::pow(brightness(material.emissive), 2);
  if (has(TextureRole::normal))
    strength = kNormals * std::min(1.0F, material.normal_scale * material.normal_scale);
  const double opacity = material.alpha_mode == AlphaMode::blend ? material.base_color.a : 1;
  return std::max(kLeast, strength * opacity * opacity);
}

/// From 1 for what is straight ahead.
double attention_to(const Box& bounds, const Camera& camera, double behind) {
  if (!camera.may_see(bounds)) return behind;
  return camera.may_see({bounds.centre(), bounds.centre()}) ? 1 : (1 + behind) / 2;
}

class ErrorModel {
 public:
  ErrorModel(const VisibleSet& visible, const Store& store, Reach reach)
      : visible_(visible),
        store_(store),
        reach_(reach),
        weights_(weights_for(visible.waypoints.front().place, store.map)) {}

  Priorities run() && {
    for (const Waypoint& waypoint : visible_.waypoints) {
      const bool is_present = &waypoint == visible_.waypoints.data();
      const double weight = is_present ? 1
                                       : kAhead * std::exp(-waypoint.seconds / kFadeSeconds) *
                                             (waypoint.is_through_a_wall ? kThroughAWall : 1);
      add_stand_ins(waypoint, weight);
      add_holes(waypoint.place, weigh_holes(waypoint), weight);
      add_waypoint(waypoint, weight);
    }
    for (size_t ring = 0; ring < kAround.size(); ++ring) {
      for (const Place& place : visible_.around[ring]) {
        const double weight = kAround[ring] / static_cast<double>(visible_.around[ring].size());
        if (ring == 0)
          add_holes(place, visible_.waypoints.front().cut.near_cells(), weight * kHolesAround);
        const CellLinks* links = store_.geometry.links(place);
        if (links == nullptr) continue;
        for (const MaterialHint& hint : links->materials)
          exposures_[{hint.material, hint.footprint.code}] += weight * hint.coverage.share();
      }
    }
    for (const auto& [exposure, share] : exposures_) add_textures(exposure, share);
    if (reach_ == Reach::all) add_all_else();
    return std::move(priorities_);
  }

 private:
  struct Exposure {
    uint32_t material;
    uint8_t footprint;

    auto operator<=>(const Exposure&) const = default;
  };

  void add_holes(const Place& place, const GeometryStore::Weigh& weigh, double weight) {
    // From outside, all of a large scene is listed, and its stand-ins may be enough.
    const bool is_needed =
        place.district != store_.map.outside() || !store_.map.stand_ins || reach_ == Reach::all;
    if (store_.geometry.page(place.district) == nullptr && is_needed)
      priorities_.pages[place.district] += weight * kHoleError * kShareBeyondAPage;
    for (const auto [entry, share] : store_.geometry.missing(place, weigh))
      priorities_.base(*entry).worth += weight * kHoleError * share;
  }

  /// Where a stand-in covers a hole, a piece is worth only what it adds to that.
  [[nodiscard]] GeometryStore::Weigh weigh_holes(const Waypoint& waypoint) const {
    if (waypoint.cut.regions.empty()) return store_.geometry.weigh_by_district(waypoint.camera);
    return [this, &waypoint](uint32_t cell, double share) {
      const Region* region = waypoint.cut.region_of(cell);
      if (region == nullptr) return share;
      if (!region->wants_pieces) return 0.0;
      if (!waypoint.place.cell) share = region->share / region->piece_count;
      return share * attention_to(region->part().bounds, waypoint.camera, weights_.pieces_behind) *
             weights_.piece.at(region->pixels) / kHoleError;
    };
  }

  void add_stand_ins(const Waypoint& waypoint, double weight) {
    for (const Region& region : waypoint.cut.regions) {
      if (region.is_far || !region.is_shown()) continue;
      const double worth =
          weight * region.share * region.missing *
          attention_to(region.part().bounds, waypoint.camera, weights_.pieces_behind) *
          weights_.stand_in.at(region.pixels);
      if (region.has_finer()) {
        priorities_.stand_ins.try_emplace(item_of(region.part()), Priorities::StandIn{region})
            .first->second.worth += worth;
      } else if (store_.geometry.page(waypoint.place.district) == nullptr) {
        priorities_.pages[waypoint.place.district] += worth;
      }
    }
  }

  /// The hints say how much of a material shows all around, and the meshes how much of that is
  /// ahead.
  void add_waypoint(const Waypoint& waypoint, double weight) {
    struct Shares {
      double all = 0;
      double heeded = 0;
    };
    std::map<uint32_t, Shares> shares;
    const CellLinks* links = store_.geometry.links(waypoint.place);
    const std::span<const MaterialHint> hints =
        links != nullptr ? links->materials : std::span<const MaterialHint>();
    for (const VisibleMesh& mesh : waypoint.meshes) {
      const double heeded =
          weight * mesh.share * attention_to(mesh.bounds, waypoint.camera, weights_.behind);
      add_details(mesh, heeded);
      if (std::ranges::binary_search(hints, mesh.material, {}, &MaterialHint::material)) {
        shares[mesh.material].all += mesh.share;
        shares[mesh.material].heeded += heeded;
      } else {
        exposures_[{mesh.material, Footprint::of(mesh.footprint + weights_.further_mips).code}] +=
            heeded;
      }
    }
    for (const MaterialHint& hint : hints) {
      const auto [all, heeded] = shares[hint.material];
      exposures_[{hint.material, hint.footprint.code}] +=
          hint.coverage.share() * (all > 0 ? heeded / all : weight * weights_.behind);
    }
  }

  void add_details(const VisibleMesh& mesh, double share) {
    const std::vector<scene::MeshLevel>& levels = store_.geometry.piece(mesh.piece)->piece.levels;
    for (size_t i = 1; i < levels.size(); ++i) {
      const double pixels = pixels_off(mesh, levels[i], visible_, store_);
      if (reach_ == Reach::view && pixels < kLeastPixels) continue;
      priorities_.details(mesh.piece, store_)[i] += share * weights_.details.at(pixels);
    }
  }

  void add_textures(const Exposure& exposure, double share) {
    const Material& material = store_.map.materials[exposure.material];
    const double footprint = Footprint{exposure.footprint}.octaves();
    const bool is_sheet = store_.map.sheet_sources.contains(exposure.material);
    store_.for_each_texture(exposure.material, [&](const TextureUse& use) {
      add_texture(use, footprint, share, strength_of(material, use), is_sheet);
    });
  }

  void add_texture(const TextureUse& use, double footprint, double share, double strength,
                   bool is_sheet) {
    // All around, there are about this many pixels for each that a radian spans, squared.
    constexpr double kFaces = 24;
    const double pixels = share * kFaces * visible_.pixels_per_radian * visible_.pixels_per_radian;
    const TextureLevels& levels = store_.textures[use.texture];
    if (!priorities_.has_levels(use.texture, store_)) return;
    const double mip = mip_for(footprint, use, visible_, store_);
    Priorities::Texture& texture = priorities_.texture(use.texture, store_);
    for (size_t i = 0; i < levels.total(); ++i) {
      const scene::TextureLevel& level = levels.entry().levels[i];
      const auto texels =
          static_cast<double>(levels.entry().shape.level(levels.mip_level(i)).pixel_count());
      const double shown = shown_share(level.reach(), mip);
      if (reach_ != Reach::view || shown >= kLeastShown)
        texture.fetching[i] +=
            share * strength * level.gain() * shown * (1 + (level.gain() / weights_.glaring_gain));
      // A scan's sheets would fill any memory with levels that nothing samples.
      const double sampled = shown_share(levels.mip_level(i), mip);
      if (!is_sheet || reach_ == Reach::all || sampled >= kLeastSampled)
        texture.keeping[i] += pixels * strength * sampled / texels;
    }
  }

  /// From outside, every piece is needed.
  void add_all_else() {
    const Place outside{store_.map.outside()};
    add_holes(outside, {}, kLast);
    for (const GeometryStore::Need& need : store_.geometry.needs(outside)) {
      if (store_.geometry.piece(need.entry->piece) == nullptr) continue;
      for (double& worth : priorities_.details(need.entry->piece, store_)) raise_to(worth, kLast);
    }
    for (uint32_t material = 0; material < store_.map.materials.size(); ++material)
      add_textures({material, 0}, kLast);
  }

  const VisibleSet& visible_;
  const Store& store_;
  Reach reach_;
  Weights weights_;
  Priorities priorities_{.is_by_the_byte = true};
  std::map<Exposure, double> exposures_;  ///< Their weighted shares.
};

}  // namespace

Priorities prioritise_by_error(const VisibleSet& visible, const Store& store, Reach reach) {
  return ErrorModel(visible, store, reach).run();
}

}  // namespace ptm
