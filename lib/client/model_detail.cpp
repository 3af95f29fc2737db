#include "lib/client/model_detail.h"

#include "formats/gltf/check.h"
#include "formats/gltf/pose.h"
#include "formats/gltf/primitive.h"

namespace ptm {
namespace {

struct CopyScales {
  double largest = 0;
  double sum_of_squares = 0;
};

/// A skinned mesh is taken to have the scale of its first joint.
std::map<uint32_t, CopyScales> scales_by_mesh(const gltf::Graph& graph,
                                              const gltf::Accessors& accessors) {
  // What is shrunk to nothing at rest is most likely there for a clip to show it.
  const auto scale_of = [](const glm::dmat4& transform) {
    const glm::dmat3 axes(transform);
    const double longest =
        std::max({glm::length(axes[0]), glm::length(axes[1]), glm::length(axes[2])});
    return longest > 0 ? longest : 1;
  };
  std::map<uint32_t, CopyScales> scales;
  const gltf::Pose pose = gltf::rest_pose(graph);
  for (const uint32_t index : graph.shown_nodes()) {
    const gltf::Node& node = graph.nodes[index];
    if (!node.mesh) continue;
    const gltf::Skin* skin = node.skin ? &graph.skins[*node.skin] : nullptr;
    const double own = skin == nullptr ? scale_of(pose.worlds[index])
                                       : scale_of(pose.worlds[skin->joints[0]]) *
                                             scale_of(gltf::inverse_bind(*skin, 0, accessors));
    for (const glm::dmat4& copy : gltf::copies_of(node, accessors)) {
      const double scale = own * scale_of(copy);
      CopyScales& all = scales[*node.mesh];
      all = {std::max(all.largest, scale), all.sum_of_squares + (scale * scale)};
    }
  }
  return scales;
}

/// An atlas has some charts denser than others. A tenth of the surface has less than this.
double low_uv_per_length(const Mesh& mesh, size_t uv_set) {
  constexpr double kShare = 0.1;
  constexpr int kStepsInAnOctave = 4;
  std::map<double, double> areas;
  double total = 0;
  for (const Triangle& triangle : mesh.triangles) {
    const double area = area_of(mesh.corners(triangle));
    const auto uv = [&](size_t i) { return glm::vec3(mesh.vertices[triangle[i]].uv[uv_set], 0); };
    const double own = std::sqrt(area_of(std::array{uv(0), uv(1), uv(2)}) / area);
    if (!std::isfinite(own)) continue;
    areas[std::round(kStepsInAnOctave * std::log2(own)) / kStepsInAnOctave] += area;
    total += area;
  }
  for (double below = 0; const auto& [octaves, area] : areas) {
    below += area;
    if (below >= kShare * total) return std::exp2(octaves);
  }
  return 0;
}

}  // namespace

ModelDetail::ModelDetail(std::span<const Material> materials, const gltf::Graph& graph,
                         const gltf::Accessors& accessors) {
  for (const auto& [index, scales] : scales_by_mesh(graph, accessors)) {
    for (const gltf::Primitive& primitive : graph.meshes[index].primitives) {
      if (!primitive.is_surface() || !gltf::has_data(primitive, accessors)) continue;
      const Mesh mesh =
          gltf::mesh_of(primitive, gltf::topology_of(primitive, accessors), accessors);
      const std::array uv_per_length = {low_uv_per_length(mesh, 0), low_uv_per_length(mesh, 1)};
      for (const Triangle& triangle : mesh.triangles)
        area_ += area_of(mesh.corners(triangle)) * scales.sum_of_squares;
      for_each_texture(materials[mesh.material], [&](const TextureUse& use) {
        const double stretch = std::sqrt(std::abs(use.transform.scale.x * use.transform.scale.y));
        const double own = uv_per_length.at(use.uv_set) * stretch / scales.largest;
        double& least = uv_per_unit_.try_emplace(use.texture, own).first->second;
        least = std::min(least, own);
      });
    }
  }
  least_uv_per_unit_ = uv_per_unit_.empty() ? 0 : INFINITY;
  for (const auto& [texture, least] : uv_per_unit_)
    least_uv_per_unit_ = std::min(least_uv_per_unit_, least);
}

double ModelDetail::triangles_for(double pixels_per_unit) const {
  // On average, a triangle covers a quarter of its area in the picture.
  constexpr double kPixelsOfArea = 4;
  return area_ > 0 ? area_ * pixels_per_unit * pixels_per_unit / kPixelsOfArea : INFINITY;
}

uint32_t ModelDetail::level_for(uint32_t texture, const ImageShape& shape,
                                double pixels_per_unit) const {
  const auto own = uv_per_unit_.find(texture);
  const double texels_per_unit = std::sqrt(static_cast<double>(shape.pixel_count())) *
                                 (own == uv_per_unit_.end() ? least_uv_per_unit_ : own->second);
  if (!std::isfinite(texels_per_unit)) return 0;
  uint32_t level = 0;
  for (double texels = texels_per_unit / 2;
       texels >= pixels_per_unit && level + 1 < shape.level_count(); texels /= 2)
    ++level;
  return level;
}

}  // namespace ptm
