#include "lib/client/model_detail.h"

#include "formats/gltf/check.h"
#include "formats/gltf/pose.h"
#include "formats/gltf/primitive.h"
#include "lib/client/geometry.h"

namespace ptm {
namespace {

struct CopyScales {
  double largest = 0;
  double sum_of_squares = 0;
};

/// A skinned mesh is taken to have the scale of its first joint.
std::map<uint32_t, CopyScales> scales_by_mesh(const gltf::Graph& graph,
                                              const gltf::Accessors& accessors) {
  const auto scale_of = [](const glm::dmat4& transform) {
    return std::cbrt(std::abs(glm::determinant(glm::dmat3(transform))));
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

}  // namespace

ModelDetail::ModelDetail(std::span<const Material> materials, const gltf::Graph& graph,
                         const gltf::Accessors& accessors) {
  for (const auto& [index, scales] : scales_by_mesh(graph, accessors)) {
    for (const gltf::Primitive& primitive : graph.meshes[index].primitives) {
      if (!primitive.is_surface() || !gltf::has_data(primitive, accessors)) continue;
      const Mesh mesh =
          gltf::mesh_of(primitive, gltf::topology_of(primitive, accessors), accessors);
      const std::array outlines = {outline_of(mesh, 0), outline_of(mesh, 1)};
      area_ += outlines[0].area * scales.sum_of_squares;
      for_each_texture(materials[mesh.material], [&](const TextureUse& use) {
        const double stretch = std::sqrt(std::abs(use.transform.scale.x * use.transform.scale.y));
        const double own = outlines.at(use.uv_set).uv_per_length * stretch / scales.largest;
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
  uint32_t level = 0;
  for (double texels = texels_per_unit / 2;
       texels >= pixels_per_unit && level + 1 < shape.level_count(); texels /= 2)
    ++level;
  return level;
}

}  // namespace ptm
