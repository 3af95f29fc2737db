#pragma once
// How much of a model shows at a size on screen, which is given in pixels for a unit of its length.

#include "formats/common/image.h"
#include "formats/common/material.h"
#include "formats/gltf/graph.h"

namespace ptm {

class ModelDetail {
 public:
  /// For a texture on its own, which is one unit wide.
  ModelDetail() = default;
  /// From the default scene at rest. A coarse mesh is good enough for it.
  ModelDetail(std::span<const Material> materials, const gltf::Graph& graph,
              const gltf::Accessors& accessors);

  [[nodiscard]] double triangles_for(double pixels_per_unit) const;
  /// The finest mip level that would be sampled.
  [[nodiscard]] uint32_t level_for(uint32_t texture, const ImageShape& shape,
                                   double pixels_per_unit) const;
  /// Whether the default scene has it in its default variant.
  [[nodiscard]] bool shows(uint32_t texture) const { return uv_per_unit_.contains(texture); }

 private:
  double area_ = 0;
  std::map<uint32_t, double> uv_per_unit_;  ///< Where each texture is stretched the most.
  double least_uv_per_unit_ = 1;
};

}  // namespace ptm
