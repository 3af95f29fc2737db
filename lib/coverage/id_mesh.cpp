#include "lib/coverage/id_mesh.h"

#include <map>

namespace ptm {
namespace {

constexpr uint32_t kSeeThrough = 1U << 31;
constexpr uint32_t kMaxSurfaces = UINT32_MAX / Footprint::kCount;

/// The view that a point is in, and the corner of pixels that it is nearest to.
struct Spot {
  uint32_t view;
  int32_t column;
  int32_t row;
};

Spot spot_of(const glm::vec3& offset, uint32_t side) {
  const std::array<float, 5> along = {offset.x, offset.y, offset.z, offset.x, offset.y};
  const glm::vec3 size = glm::abs(offset);
  const uint32_t axis = size.x >= std::max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
  const float half = static_cast<float>(side) / 2;
  const float scale =
      half / std::max(std::abs(along[axis]), std::numeric_limits<float>::min() * half);
  const auto nearest = [&](float across) {
    return static_cast<int32_t>((across * scale) + (half + 0.5F));
  };
  return {(2 * axis) + (along[axis] < 0 ? 1 : 0), nearest(along[axis + 1]),
          nearest(along[axis + 2])};
}

/// Whether it lies between two rows or two columns of pixels.
bool misses_all_pixels(const Box& box, const glm::vec3& eye, uint32_t side) {
  const Spot first = spot_of(box.min - eye, side);
  bool in_one_column = true;
  bool in_one_row = true;
  for (int i = 7; i > 0 && (in_one_column || in_one_row); --i) {
    const Spot spot =
        spot_of(glm::mix(box.min, box.max, glm::bvec3(i & 1, i & 2, i & 4)) - eye, side);
    in_one_column = in_one_column && spot.view == first.view && spot.column == first.column;
    in_one_row = in_one_row && spot.view == first.view && spot.row == first.row;
  }
  return in_one_column || in_one_row;
}

/// False if the triangle is wholly beyond one side of that view.
bool may_reach(uint32_t view, const std::array<glm::vec3, 3>& offsets) {
  const auto axis = static_cast<int>(view / 2);
  glm::vec4 furthest_in(-1);
  for (const glm::vec3& offset : offsets) {
    const glm::vec2 across(offset[(axis + 1) % 3], offset[(axis + 2) % 3]);
    furthest_in = glm::max(
        furthest_in, (view % 2 == 0 ? offset[axis] : -offset[axis]) + glm::vec4(across, -across));
  }
  return glm::all(glm::greaterThan(furthest_in, glm::vec4(0)));
}

}  // namespace

IdMesh::IdMesh(const std::vector<Mesh>& meshes, std::span<const Material> materials,
               const Cells& cells)
    : chunks(cells.tree.cell_count()), size(bounds_of(meshes).diagonal()) {
  std::vector<std::map<const Mesh*, std::vector<Triangle>>> owned(cells.tree.cell_count());
  auto owner = cells.owners.begin();
  for (const Mesh& mesh : meshes) {
    for (const Triangle& triangle : mesh.triangles) owned[*owner++][&mesh].push_back(triangle);
  }
  for (uint32_t cell = 0; cell < owned.size(); ++cell) {
    for (const auto& [mesh, own] : owned[cell])
      add_surface(cell, *mesh, own, materials[mesh->material]);
  }
}

void IdMesh::add_surface(uint32_t cell, const Mesh& mesh, std::span<const Triangle> own,
                         const Material& material) {
  surfaces.push_back({cell, mesh.material});
  within_limit(surfaces.size(), kMaxSurfaces, "pairs of a cell and a material");
  const uint32_t colour =
      static_cast<uint32_t>(surfaces.size()) | (material.hides_what_is_behind() ? 0 : kSeeThrough);
  const std::optional<uint8_t> uv_set = main_uv_set(material);
  std::map<std::array<float, 5>, uint32_t> numbers;
  constexpr size_t kChunk = 256;
  for (size_t i = 0; Triangle triangle : own) {
    if (i++ % kChunk == 0) {
      numbers.clear();
      chunks[cell].push_back({.first_vertex = static_cast<uint32_t>(vertices.size()),
                              .first_triangle = static_cast<uint32_t>(triangles.size())});
    }
    Chunk& chunk = chunks[cell].back();
    for (uint32_t& index : triangle) {
      const glm::vec3& p = mesh.vertices[index].position;
      const glm::vec2 uv = uv_set ? mesh.vertices[index].uv[*uv_set] : glm::vec2(0);
      const auto [entry, added] = numbers.try_emplace({p.x, p.y, p.z, uv.x, uv.y}, vertices.size());
      if (added) vertices.push_back({p, uv, colour});
      index = entry->second;
      chunk.bounds.add(p);
    }
    chunk.vertex_count = static_cast<uint32_t>(numbers.size());
    ++chunk.triangle_count;
    triangles.push_back({triangle, material.double_sided});
  }
}

void IdMesh::add_to_views(uint32_t cell, const glm::vec3& eye, uint32_t side,
                          std::span<std::vector<Triangle>, kBoxViews> views) const {
  for (const Chunk& chunk : chunks[cell]) {
    if (!misses_all_pixels(chunk.bounds, eye, side)) add_to_views(chunk, eye, side, views);
  }
}

void IdMesh::add_to_views(const Chunk& chunk, const glm::vec3& eye, uint32_t side,
                          std::span<std::vector<Triangle>, kBoxViews> views) const {
  thread_local std::vector<Spot> storage;
  storage.resize(std::max<size_t>(storage.size(), chunk.vertex_count));
  const std::span spots(storage);
  for (uint32_t i = 0; i < chunk.vertex_count; ++i)
    spots[i] = spot_of(vertices[chunk.first_vertex + i].position - eye, side);
  for (const auto& [corners, two_sided] :
       std::span(triangles).subspan(chunk.first_triangle, chunk.triangle_count)) {
    const Spot& a = spots[corners[0] - chunk.first_vertex];
    const Spot& b = spots[corners[1] - chunk.first_vertex];
    const Spot& c = spots[corners[2] - chunk.first_vertex];
    const bool in_one_view = a.view == b.view && a.view == c.view;
    if (in_one_view &&
        ((a.column == b.column && a.column == c.column) || (a.row == b.row && a.row == c.row)))
      continue;
    const std::array offsets = {vertices[corners[0]].position - eye,
                                vertices[corners[1]].position - eye,
                                vertices[corners[2]].position - eye};
    if (!two_sided &&
        glm::dot(glm::cross(offsets[1] - offsets[0], offsets[2] - offsets[0]), offsets[0]) >= 0)
      continue;
    for (uint32_t view = 0; view < kBoxViews; ++view) {
      if (in_one_view ? view == a.view : may_reach(view, offsets)) views[view].push_back(corners);
    }
  }
}

}  // namespace ptm
