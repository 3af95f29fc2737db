// The policy `best`. A worth is a squared error in 8-bit steps, averaged over the picture, and
// weighted by how likely and how soon that picture is.

#include "formats/common/srgb.h"
#include "lib/stream/policy.h"

namespace ptm {
namespace {

// Weights, where what is in view now has 1.
constexpr double kBehind = 0.3;
/// What is fetched now comes too late for now, so the course counts for more at first.
constexpr double kAhead = 2;
constexpr double kFadeSeconds = 6;
constexpr double kThroughAWall = 0.02;
/// For all the places of each ring together, and of that for the holes of the first.
constexpr std::array kAround = {0.1, 0.05};
constexpr double kHolesAround = 0.02;

constexpr double kHoleError = 6000;
/// A coarse mesh has about this error, or half of it at so many pixels from its place.
constexpr double kCoarseError = 400;
constexpr double kCoarsePixels = 0.15;
/// The share of the picture that is taken to be missing for want of a page.
constexpr double kShareBeyondAPage = 0.01;

/// The share of a level's gain that shows where `mip` is sampled, give or take.
double shown_share(double reach, double mip) {
  constexpr double kSteepness = 2.5;
  constexpr double kHalfShownAt = 0.25;
  return 1 / (1 + std::exp2(kSteepness * (mip - reach - kHalfShownAt)));
}

/// How much of a texture's squared error its material lets through.
double strength_of(const Material& material, TextureRole role) {
  const glm::vec3 factor =
      role == TextureRole::emissive ? material.emissive : glm::vec3(material.base_color);
  const double opacity = material.alpha_mode == AlphaMode::blend ? material.base_color.a : 1;
  const double shown =
      opacity * srgb_from_linear(std::clamp((factor.r + factor.g + factor.b) / 3, 1e-3F, 1.0F));
  return std::max(1e-3, shown * shown);
}

/// From 1 for what is straight ahead to kBehind.
double attention_to(const Box& bounds, const Camera& camera) {
  if (!camera.may_see(bounds)) return kBehind;
  return camera.may_see({bounds.centre(), bounds.centre()}) ? 1 : (1 + kBehind) / 2;
}

class Appraiser {
 public:
  Appraiser(const Outlook& outlook, const Store& store) : outlook_(outlook), store_(store) {}

  Appraisal run() && {
    for (const Stop& stop : outlook_.stops) {
      const bool is_present = &stop == outlook_.stops.data();
      const double weight = is_present ? 1
                                       : kAhead * std::exp(-stop.seconds / kFadeSeconds) *
                                             (stop.is_through_a_wall ? kThroughAWall : 1);
      add_holes(stop.place, &stop.camera, weight);
      add_stop(stop, weight);
    }
    for (size_t ring = 0; ring < kAround.size(); ++ring) {
      for (const Place& place : outlook_.around[ring]) {
        const double weight = kAround[ring] / static_cast<double>(outlook_.around[ring].size());
        if (ring == 0) add_holes(place, nullptr, weight * kHolesAround);
        const CellLinks* links = store_.geometry.links(place);
        if (links == nullptr) continue;
        for (const MaterialHint& hint : links->materials)
          exposures_[{hint.material, hint.footprint.code}] += weight * hint.coverage.share();
      }
    }
    for (const auto& [exposure, share] : exposures_) add_textures(exposure, share);
    return std::move(appraisal_);
  }

 private:
  struct Exposure {
    uint32_t material;
    uint8_t footprint;

    auto operator<=>(const Exposure&) const = default;
  };

  void add_holes(const Place& place, const Camera* camera, double weight) {
    if (store_.geometry.page(place.district) == nullptr)
      appraisal_.pages[place.district] += weight * kHoleError * kShareBeyondAPage;
    for (const auto [entry, share] : store_.geometry.missing(place, camera))
      appraisal_.base(*entry).worth += weight * kHoleError * share;
  }

  /// The hints say how much of a material shows all around, and the sights how much of that is
  /// ahead.
  void add_stop(const Stop& stop, double weight) {
    struct Shares {
      double all = 0;
      double heeded = 0;
    };
    std::map<uint32_t, Shares> shares;
    const CellLinks* links = store_.geometry.links(stop.place);
    const std::span<const MaterialHint> hints =
        links != nullptr ? links->materials : std::span<const MaterialHint>();
    for (const Sight& sight : stop.sights) {
      const double heeded = weight * sight.share * attention_to(sight.bounds, stop.camera);
      add_details(sight, heeded);
      if (std::ranges::binary_search(hints, sight.material, {}, &MaterialHint::material)) {
        shares[sight.material].all += sight.share;
        shares[sight.material].heeded += heeded;
      } else {
        exposures_[{sight.material, Footprint::of(sight.footprint + 1).code}] += heeded;
      }
    }
    for (const MaterialHint& hint : hints) {
      const auto [all, heeded] = shares[hint.material];
      exposures_[{hint.material, hint.footprint.code}] +=
          hint.coverage.share() * (all > 0 ? heeded / all : weight * kBehind);
    }
  }

  void add_details(const Sight& sight, double share) {
    const std::vector<scene::MeshLevel>& levels = store_.geometry.piece(sight.piece)->piece.levels;
    for (size_t i = 1; i < levels.size(); ++i) {
      const double pixels = pixels_off(sight, levels[i], outlook_, store_);
      appraisal_.details(sight.piece, store_)[i] +=
          share * kCoarseError * pixels / (pixels + kCoarsePixels);
    }
  }

  void add_textures(const Exposure& exposure, double share) {
    // All around, there are about this many pixels for each that a radian spans, squared.
    constexpr double kFaces = 24;
    const double pixels = share * kFaces * outlook_.pixels_per_radian * outlook_.pixels_per_radian;
    const Material& material = store_.map.materials[exposure.material];
    for_each_drawn(material, [&](const TextureUse& use, TextureRole role) {
      const TextureLevels& levels = store_.textures[use.texture];
      const double mip = mip_for(Footprint{exposure.footprint}.octaves(), use, outlook_, store_);
      const double strength = strength_of(material, role);
      Appraisal::Texture& texture = appraisal_.texture(use.texture, store_);
      for (size_t i = 0; i < levels.total(); ++i) {
        const scene::TextureLevel& level = levels.entry().levels[i];
        const auto texels =
            static_cast<double>(levels.entry().shape.level(levels.mip_level(i)).pixel_count());
        texture.fetching[i] += share * strength * level.gain() * shown_share(level.reach(), mip);
        texture.keeping[i] += pixels * strength * shown_share(levels.mip_level(i), mip) / texels;
      }
    });
  }

  const Outlook& outlook_;
  const Store& store_;
  Appraisal appraisal_{.is_by_the_byte = true};
  std::map<Exposure, double> exposures_;  ///< Their weighted shares.
};

}  // namespace

Appraisal appraise_by_error(const Outlook& outlook, const Store& store) {
  return Appraiser(outlook, store).run();
}

}  // namespace ptm
