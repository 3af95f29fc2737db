#include "lib/client/visible_set.h"

#include <algorithm>
#include <glm/trigonometric.hpp>
#include <numbers>

namespace ptm {
namespace {

constexpr size_t kMostWaypoints = 8;

/// The meshes of one cell, with their areas in place of their shares.
std::vector<VisibleMesh> meshes_of_cell(uint32_t cell, const glm::dvec3& eye,
                                        const GeometryStore& geometry) {
  // Few pixels are as near as the nearest corner of a box.
  constexpr double kNearestInSizes = 0.05;
  std::vector<VisibleMesh> meshes;
  const auto add = [&](uint32_t piece, const glm::mat4& transform) {
    if (geometry.piece(piece) == nullptr) return;
    const double scale = std::cbrt(std::abs(glm::determinant(glm::dmat3(transform))));
    for (const Geometry::Outline& outline : geometry.piece(piece)->outlines) {
      const Box bounds = transformed(outline.bounds, transform);
      const double distance = std::max(
          {glm::distance(eye, glm::clamp(eye, glm::dvec3(bounds.min), glm::dvec3(bounds.max))),
           kNearestInSizes * bounds.diagonal(), 1e-30});
      meshes.push_back({cell, piece, outline.material, bounds, outline.area * scale * scale,
                        distance, scale, std::log2(outline.uv_per_length / scale * distance)});
    }
  };
  add(cell, glm::mat4(1));
  for (const auto& [shape, transform] : geometry.piece(cell)->piece.placements)
    add(shape, transform);
  return meshes;
}

std::vector<VisibleMesh> meshes_seen_from(const Place& place, const glm::dvec3& eye,
                                          const GeometryStore& geometry) {
  // What no sample saw is in the PVS all the same, and now and then shows.
  constexpr double kSeldom = 0.02;
  const CellLinks* links = geometry.links(place);
  std::vector<VisibleMesh> meshes;
  for (const uint32_t cell : geometry.cells_to_draw(place)) {
    std::vector<VisibleMesh> own = meshes_of_cell(cell, eye, geometry);
    // As if nothing hid them, and on average a quarter of their area faced the eye.
    double unhidden = 0;
    for (VisibleMesh& mesh : own) {
      const double middle = mesh.distance + (mesh.bounds.diagonal() / 4);
      unhidden += mesh.share /= 16 * std::numbers::pi * middle * middle;
    }
    double factor = 1;
    if (links != nullptr) {
      const auto at =
          static_cast<size_t>(std::ranges::lower_bound(links->pvs, cell) - links->pvs.begin());
      factor = (links->coverage[at].share() / unhidden) + kSeldom;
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
    visible.waypoints.push_back({place, seconds, is_through_a_wall, camera,
                                 is_known ? meshes_seen_from(place, camera.eye(), store.geometry)
                                          : std::vector<VisibleMesh>()});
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
