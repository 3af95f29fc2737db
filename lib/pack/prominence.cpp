#include "lib/pack/prominence.h"

#include <algorithm>

namespace ptm {
namespace {

/// A map is taken to halve what its factor says.
float typical(float factor, const Material& material, TextureRole role) {
  return material.texture(role) ? factor / 2 : factor;
}

}  // namespace

Gloss gloss_of(std::span<const Material* const> materials) {
  // Its UVs are kept for whoever textures it later, but need not come early.
  constexpr float kWithoutTextures = 0.02F;
  Gloss most{1, kWithoutTextures};
  for (const Material* material : materials) {
    const float polish =
        1 - std::clamp(typical(material->roughness, *material, TextureRole::metallic_roughness),
                       0.0F, 1.0F);
    const float metal = std::clamp(
        typical(material->metallic, *material, TextureRole::metallic_roughness), 0.0F, 1.0F);
    most.normals = std::max(most.normals, 1 + ((3 + (9 * metal)) * polish * polish));
    if (main_uv_set(*material)) most.uvs = 1;
  }
  return most;
}

std::vector<float> prominence_of(std::span<const MeshCopies> meshes) {
  // People look inside too, and a hidden surface that moved far would come through.
  constexpr float kHidden = 0.01F;
  std::vector<float> weights = visible_shares(meshes);
  for (float& weight : weights) weight = std::lerp(kHidden, 1.0F, weight);
  return weights;
}

}  // namespace ptm
