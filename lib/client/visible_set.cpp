#include "lib/client/visible_set.h"

#include <algorithm>
#include <glm/trigonometric.hpp>
#include <numbers>

namespace ptm {
namespace {

constexpr size_t kMostWaypoints = 8;

struct Aspect {
  double shown = 0.25;  ///< The share of its area that it turns to the eye.
  double slant = 1;     ///< How many times a pixel is stretched on that.
};

/// Its flat share is seen at an angle, and the rest from all sides.
Aspect aspect_of(const Geometry::Outline& outline, const glm::dvec3& eye, bool is_double_sided) {
  constexpr double kLeastCosine = 0.05;
  const double flatness = glm::length(outline.facing);
  const double distance =
      std::max(outline.bounds.distance_to(eye) + (outline.bounds.diagonal() / 8.0), 1e-30);
  const double height =
      glm::dot(glm::dvec3(outline.facing), eye - glm::dvec3(outline.bounds.centre()));
  const double flat =
      std::clamp((is_double_sided ? std::abs(height) : height) / distance, 0.0, flatness);
  return {std::max(flat, kLeastCosine / 2) + ((1 - flatness) / 4),
          1 / std::max(flat + 1 - flatness, kLeastCosine)};
}

/// The meshes of one cell, with the areas that they show in place of their shares.
std::vector<VisibleMesh> meshes_of_cell(uint32_t cell, const glm::dvec3& eye, const Store& store) {
  // Few pixels are as near as the nearest corner of a box.
  constexpr double kNearestInSizes = 0.05;
  const GeometryStore& geometry = store.geometry;
  std::vector<VisibleMesh> meshes;
  const auto add = [&](uint32_t piece, const glm::mat4& transform) {
    if (geometry.piece(piece) == nullptr) return;
    const double scale = std::cbrt(std::abs(glm::determinant(glm::dmat3(transform))));
    for (const Geometry::Outline& outline : geometry.piece(piece)->outlines) {
      const Box bounds = transformed(outline.bounds, transform);
      const double distance =
          std::max({bounds.distance_to(eye), kNearestInSizes * bounds.diagonal(), 1e-30});
      // The hints tell that of other materials.
      const auto [shown, slant] =
          store.map.sheet_sources.contains(outline.material)
              ? aspect_of(outline, eye, store.map.materials[outline.material].double_sided)
              : Aspect();
      meshes.push_back({cell, piece, outline.material, bounds, shown * outline.area * scale * scale,
                        distance, scale,
                        std::log2(outline.uv_per_length / scale * distance * slant)});
    }
  };
  add(cell, glm::mat4(1));
  for (const auto& [shape, transform] : geometry.piece(cell)->piece.placements)
    add(shape, transform);
  return meshes;
}

std::vector<VisibleMesh> meshes_seen_from(const Waypoint& waypoint, const Store& store) {
  // What no sample saw is in the PVS all the same, and now and then shows. Sheets have no
  // hints of their own to make up for that.
  const double seldom = store.map.has_sheets() ? 0.1 : 0.02;
  const CellLinks* links = store.geometry.links(waypoint.place);
  std::vector<VisibleMesh> meshes;
  for (const uint32_t cell : store.geometry.cells_to_draw(waypoint.place)) {
    if (waypoint.cut.is_far(cell)) continue;
    std::vector<VisibleMesh> own = meshes_of_cell(cell, waypoint.camera.eye(), store);
    // As if nothing hid them.
    double unhidden = 0;
    for (VisibleMesh& mesh : own) {
      const double middle = mesh.distance + (mesh.bounds.diagonal() / 4);
      unhidden += mesh.share /= 4 * std::numbers::pi * middle * middle;
    }
    double factor = 1;
    if (links != nullptr) {
      const auto at =
          static_cast<size_t>(std::ranges::lower_bound(links->pvs, cell) - links->pvs.begin());
      factor = (links->coverage[at].share() / unhidden) + seldom;
    }
    for (VisibleMesh& mesh : own) mesh.share *= factor;
    meshes.insert(meshes.end(), own.begin(), own.end());
  }
  return meshes;
}

struct Passage {
  Place place;
  double enter;  ///< As shares of the course.
  double leave;
};

/// Up to the first district whose page is not here.
std::vector<Passage> passages_along(const glm::dvec3& from, const glm::dvec3& to,
                                    const Store& store) {
  std::vector<CellTree::Crossing> districts;
  std::vector<CellTree::Crossing> cells;
  std::vector<Passage> passages;
  store.map.tree.cells_along(from, to, districts);
  for (const auto [district, enter, leave] : districts) {
    const scene::Page* page = store.geometry.page(district);
    if (page == nullptr) {
      passages.push_back({{district}, enter, leave});
      break;
    }
    page->tree.cells_along(glm::mix(from, to, enter), glm::mix(from, to, leave), cells);
    for (const CellTree::Crossing& cell : cells)
      passages.push_back({{district, page->first_cell + cell.cell},
                          glm::mix(enter, leave, cell.enter),
                          glm::mix(enter, leave, cell.leave)});
  }
  return passages;
}

bool opens_into(const CellLinks& links, const Place& place, const scene::Map& map) {
  return std::ranges::any_of(links.neighbours, [&](uint32_t cell) {
    return place.cell ? cell == *place.cell : map.district_of(cell) == place.district;
  });
}

void look_around(VisibleSet& visible, const Store& store) {
  std::vector<Place> inner;
  for (const Waypoint& waypoint : visible.waypoints) {
    if (!waypoint.is_through_a_wall) inner.push_back(waypoint.place);
  }
  std::set<std::optional<uint32_t>> known;
  for (const Place& place : inner) known.insert(place.cell);
  for (std::vector<Place>& ring : visible.around) {
    for (const Place& place : inner) {
      const CellLinks* links = store.geometry.links(place);
      if (links == nullptr) continue;
      for (const uint32_t cell : links->neighbours) {
        if (known.insert(cell).second) ring.push_back({store.map.district_of(cell), cell});
      }
    }
    inner = ring;
  }
}

}  // namespace

VisibleSet visible_set_of(const Observer& observer, double horizon, const Store& store) {
  const Viewpoint& view = observer.view;
  const glm::dvec2 picture = observer.picture;
  VisibleSet visible{focal_length(view, observer.picture)};
  const glm::dvec3 course = observer.velocity * horizon;
  const auto add_waypoint = [&](const Place& place, double seconds, bool is_through_a_wall,
                                const glm::dvec3& shift) {
    const Camera camera(view, -shift, picture.x / picture.y, store.map.tree.bounds.diagonal());
    const bool is_known = visible.waypoints.empty() || place.cell;
    Waypoint& waypoint =
        visible.waypoints.emplace_back(Waypoint{place, seconds, is_through_a_wall, camera});
    if (!is_known) return;
    waypoint.cut =
        cut_for(place, camera.eye(), visible.pixels_per_radian, observer.least_pixels, store);
    waypoint.meshes = meshes_seen_from(waypoint, store);
  };
  add_waypoint(store.geometry.place_at(view.eye), 0, false, glm::dvec3(0));
  for (const auto& [place, enter, leave] : passages_along(view.eye, view.eye + course, store)) {
    if (place == visible.waypoints.back().place) continue;
    const Waypoint& last = visible.waypoints.back();
    const CellLinks* links = store.geometry.links(last.place);
    if (links == nullptr || visible.waypoints.size() == kMostWaypoints) break;
    add_waypoint(place, enter * horizon,
                 last.is_through_a_wall || !opens_into(*links, place, store.map),
                 course * ((enter + leave) / 2));
  }
  look_around(visible, store);
  return visible;
}

double mip_for(double footprint, const TextureUse& use, const VisibleSet& visible,
               const Store& store) {
  const double texels = static_cast<double>(store.map.textures[use.texture].shape.pixel_count()) *
                        std::abs(use.transform.scale.x * use.transform.scale.y);
  constexpr double kMostLevels = 20;
  return std::clamp(footprint + std::log2(std::sqrt(texels) / visible.pixels_per_radian),
                    -kMostLevels, kMostLevels);
}

double pixels_off(const VisibleMesh& mesh, const scene::MeshLevel& level, const VisibleSet& visible,
                  const Store& store) {
  return level.error() * store.map.grid * mesh.scale / mesh.distance * visible.pixels_per_radian;
}

}  // namespace ptm
