#include "formats/pmesh/surface.h"

#include <algorithm>
#include <cstring>

#include "formats/common/pages.h"
#include "formats/common/srgb.h"

namespace ptm::pmesh {
namespace {

glm::vec3 direction_of(const glm::vec3& vector) {
  return vector == glm::vec3(0) ? glm::vec3(0, 1, 0) : glm::normalize(vector);
}

glm::vec3 facet_normal(const Surface& surface, uint32_t corner) {
  return direction_of(surface.area_normal(corner / 3));
}

Vertex vertex_at(uint32_t corner, const Surface& surface, const Layout& layout) {
  const Group& group = layout.groups[surface.group_of[corner / 3]];
  Vertex vertex{.position = layout.position(surface.position_at(corner))};
  if (group.faceted) vertex.normal = facet_normal(surface, corner);
  if (group.has(kNormal)) vertex.normal = direction_of(surface.values[kNormal][corner]);
  for (size_t set = 0; set < group.attributes.uv_sets; ++set)
    vertex.uv[set] =
        glm::vec2(surface.values[kUv0 + set][corner]) / static_cast<float>(1 << group.uv_bits);
  if (group.has(kColor)) vertex.color = color_of(surface.values[kColor][corner], layout);
  return vertex;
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
class Indexer {
 public:
  Indexer(const Surface& surface, const Layout& layout)
      : surface_(surface),
        layout_(layout),
        channels_(layout.channels()),
        newest_(surface.positions.size()) {}

  uint32_t index_for(uint32_t corner, Indexed& set) {
    const Made& newest = newest_[surface_.vertex_of[corner]];
    return newest.corner != kNone && alike(corner, newest.corner) ? newest.index
                                                                  : search(corner, set);
  }

 private:
  struct Made {
    uint32_t corner = kNone;
    uint32_t index = 0;
    uint32_t older = kNone;  ///< In `older_`: another at the same position.
  };

  uint32_t search(uint32_t corner, Indexed& set) {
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
    newest.index = static_cast<uint32_t>(set.corners.size());
    set.corners.push_back(corner);
    return newest.index;
  }

  [[nodiscard]] bool alike(uint32_t a, uint32_t b) const {
    const uint32_t group = surface_.group_of[a / 3];
    if (group != surface_.group_of[b / 3]) return false;
    for (const Channel channel : channels_) {
      if (surface_.values[channel][a] != surface_.values[channel][b]) return false;
    }
    return !layout_.groups[group].faceted || facet_normal(surface_, a) == facet_normal(surface_, b);
  }

  const Surface& surface_;
  const Layout& layout_;
  std::vector<Channel> channels_;
  std::vector<Made> newest_;  ///< By position.
  std::vector<Made> older_;
};

}  // namespace

glm::vec4 color_of(const Value& code, const Layout& layout) {
  glm::vec4 color =
      glm::clamp(glm::vec4(code) / static_cast<float>(layout.color_limit()), 0.0F, 1.0F);
  for (int i = 0; i < 3 && layout.color_scale == ColorScale::srgb_8_bits; ++i)
    color[i] = linear_from_srgb(color[i]);
  return color;
}

std::vector<Channel> Layout::channels() const {
  std::vector<Channel> used;
  for (const Channel channel : kChannels) {
    if (std::ranges::any_of(groups, [&](const Group& group) { return group.has(channel); }))
      used.push_back(channel);
  }
  return used;
}

Kinds::Kinds(std::span<const Group> groups) {
  for (const Group& group : groups) all.emplace_back(group.material, group.attributes);
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  for (const Group& group : groups) {
    const auto own = std::ranges::lower_bound(all, std::pair(group.material, group.attributes));
    of_group.push_back(static_cast<uint32_t>(own - all.begin()));
  }
}

std::vector<Indexed> index_surface(const Surface& surface, const Layout& layout,
                                   std::span<const uint32_t> set_of_group, size_t count) {
  std::vector<Indexed> sets(count);
  if (count == 1) reserve_mapped(sets[0].triangles, surface.triangle_count());
  Indexer indexer(surface, layout);
  for (uint32_t triangle = 0; triangle < surface.triangle_count(); ++triangle) {
    Indexed& set = sets[set_of_group[surface.group_of[triangle]]];
    set.triangles.push_back({indexer.index_for(3 * triangle, set),
                             indexer.index_for((3 * triangle) + 1, set),
                             indexer.index_for((3 * triangle) + 2, set)});
  }
  return sets;
}

std::vector<Mesh> meshes_of(const Surface& surface, const Layout& layout) {
  std::vector<Mesh> meshes;
  if (surface.triangle_count() == 0) return meshes;
  if (layout.groups.size() == 1 && layout.groups[0].attributes == Attributes()) {
    meshes.push_back(bare_mesh(surface, layout));
    return meshes;
  }
  const Kinds kinds(layout.groups);
  std::vector<Indexed> sets = index_surface(surface, layout, kinds.of_group, kinds.all.size());
  for (size_t i = 0; i < sets.size(); ++i) {
    if (sets[i].triangles.empty()) continue;
    Mesh& mesh = meshes.emplace_back(Mesh{.material = kinds.all[i].first,
                                          .attributes = kinds.all[i].second,
                                          .triangles = std::move(sets[i].triangles)});
    reserve_mapped(mesh.vertices, sets[i].corners.size());
    for (const uint32_t corner : sets[i].corners)
      mesh.vertices.push_back(vertex_at(corner, surface, layout));
  }
  return meshes;
}

}  // namespace ptm::pmesh
