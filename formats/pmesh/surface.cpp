#include "formats/pmesh/surface.h"

#include <algorithm>
#include <cstring>
#include <map>

#include "formats/common/pages.h"
#include "formats/common/srgb.h"

namespace ptm::pmesh {
namespace {

glm::vec3 direction_of(const glm::vec3& vector) {
  return vector == glm::vec3(0) ? glm::vec3(0, 1, 0) : glm::normalize(vector);
}

glm::vec4 color_of(const Value& code, const Layout& layout) {
  glm::vec4 color =
      glm::clamp(glm::vec4(code) / static_cast<float>(layout.color_limit()), 0.0F, 1.0F);
  for (int i = 0; i < 3 && layout.color_scale == ColorScale::srgb_8_bits; ++i)
    color[i] = linear_from_srgb(color[i]);
  return color;
}

/// With nothing but positions, the vertices are ready as they are.
Mesh bare_mesh(const Surface& surface, const Layout& layout) {
  Mesh mesh{.material = layout.groups[0].material};
  reserve_mapped(mesh.triangles, surface.triangle_count());
  mesh.triangles.resize(surface.triangle_count());
  std::memcpy(mesh.triangles.data(), surface.vertex_of.data(),
              mesh.triangles.size() * sizeof(Triangle));
  reserve_mapped(mesh.vertices, surface.positions.size());
  for (const glm::ivec3& position : surface.positions)
    mesh.vertices.emplace_back().position = layout.position(position);
  return mesh;
}

/// Makes one vertex of the corners of a group that are alike.
class MeshMaker {
 public:
  MeshMaker(const Surface& surface, const Layout& layout)
      : surface_(surface),
        layout_(layout),
        channels_(layout.channels()),
        newest_(surface.positions.size()) {}

  uint32_t index_for(uint32_t corner, Mesh& mesh) {
    const Made& newest = newest_[surface_.vertex_of[corner]];
    return newest.corner != kNone && alike(corner, newest.corner) ? newest.index
                                                                  : search(corner, mesh);
  }

 private:
  struct Made {
    uint32_t corner = kNone;
    uint32_t index = 0;
    uint32_t older = kNone;  ///< In `older_`: another at the same position.
  };

  uint32_t search(uint32_t corner, Mesh& mesh) {
    // A position with more kinds of corner than this has hardly two alike.
    constexpr int kMostLooks = 8;
    Made& newest = newest_[surface_.vertex_of[corner]];
    uint32_t other = newest.older;
    for (int looks = 0; other != kNone && looks < kMostLooks;
         other = older_[other].older, ++looks) {
      if (alike(corner, older_[other].corner)) return older_[other].index;
    }
    if (newest.corner != kNone) {
      older_.push_back(newest);
      newest.older = static_cast<uint32_t>(older_.size() - 1);
    }
    newest.corner = corner;
    newest.index = static_cast<uint32_t>(mesh.vertices.size());
    fill(mesh.vertices.emplace_back(), corner);
    return newest.index;
  }

  [[nodiscard]] glm::vec3 facet_normal(uint32_t corner) const {
    return direction_of(surface_.area_normal(corner / 3));
  }

  [[nodiscard]] bool alike(uint32_t a, uint32_t b) const {
    const uint32_t group = surface_.group_of[a / 3];
    if (group != surface_.group_of[b / 3]) return false;
    for (const Channel channel : channels_) {
      if (surface_.values[channel][a] != surface_.values[channel][b]) return false;
    }
    return !layout_.groups[group].faceted || facet_normal(a) == facet_normal(b);
  }

  void fill(Vertex& vertex, uint32_t corner) const {
    const Group& group = layout_.groups[surface_.group_of[corner / 3]];
    vertex.position = layout_.position(surface_.position_at(corner));
    if (group.faceted) vertex.normal = facet_normal(corner);
    if (group.has(kNormal)) vertex.normal = direction_of(surface_.values[kNormal][corner]);
    for (size_t set = 0; set < group.attributes.uv_sets; ++set)
      vertex.uv[set] =
          glm::vec2(surface_.values[kUv0 + set][corner]) / static_cast<float>(1 << group.uv_bits);
    if (group.has(kColor)) vertex.color = color_of(surface_.values[kColor][corner], layout_);
  }

  const Surface& surface_;
  const Layout& layout_;
  std::vector<Channel> channels_;
  std::vector<Made> newest_;  ///< By position.
  std::vector<Made> older_;
};

}  // namespace

std::vector<Channel> Layout::channels() const {
  std::vector<Channel> used;
  for (const Channel channel : kChannels) {
    if (std::ranges::any_of(groups, [&](const Group& group) { return group.has(channel); }))
      used.push_back(channel);
  }
  return used;
}

std::vector<Mesh> meshes_of(const Surface& surface, const Layout& layout) {
  std::vector<Mesh> meshes;
  if (surface.triangle_count() == 0) return meshes;
  if (layout.groups.size() == 1 && layout.groups[0].attributes == Attributes()) {
    meshes.push_back(bare_mesh(surface, layout));
    return meshes;
  }
  std::map<std::pair<uint32_t, Attributes>, Mesh> by_kind;
  std::vector<Mesh*> mesh_of_group;
  for (const Group& group : layout.groups) {
    const auto entry = by_kind.try_emplace({group.material, group.attributes},
                                           Mesh{group.material, group.attributes});
    mesh_of_group.push_back(&entry.first->second);
  }
  if (by_kind.size() == 1) {
    reserve_mapped(mesh_of_group[0]->triangles, surface.triangle_count());
    // With some room for seams.
    reserve_mapped(mesh_of_group[0]->vertices, surface.positions.size() * 5 / 4);
  }
  MeshMaker maker(surface, layout);
  for (uint32_t triangle = 0; triangle < surface.triangle_count(); ++triangle) {
    Mesh& mesh = *mesh_of_group[surface.group_of[triangle]];
    mesh.triangles.push_back({maker.index_for(3 * triangle, mesh),
                              maker.index_for((3 * triangle) + 1, mesh),
                              maker.index_for((3 * triangle) + 2, mesh)});
  }
  for (auto& [kind, mesh] : by_kind) {
    if (!mesh.triangles.empty()) meshes.push_back(std::move(mesh));
  }
  return meshes;
}

}  // namespace ptm::pmesh
