#include "lib/pack/precision.h"

#include <cmath>

#include "formats/scene/piece.h"

namespace ptm {
namespace {

double power_of_two_from(double value) { return std::exp2(std::ceil(std::log2(value))); }

/// A power of two keeps the round coordinates of level editors exact.
double grid_for(const Box& bounds) {
  constexpr double kSteps = 0x1p17;
  constexpr double kMillimetre = 0x1p-10;
  constexpr double kMostStepsFromTheOrigin = 0x1p22;
  const glm::vec3 reach = glm::max(glm::abs(bounds.min), glm::abs(bounds.max));
  const double finest =
      power_of_two_from(std::max({reach.x, reach.y, reach.z}) / kMostStepsFromTheOrigin);
  return std::max(finest, std::min(kMillimetre, power_of_two_from(bounds.diagonal() / kSteps)));
}

}  // namespace

uint8_t uv_bits_for(const Material& material, std::span<const ImageShape> textures,
                    double steps_per_texel) {
  constexpr double kLeastSteps = 4096;
  double steps = kLeastSteps;
  for_each_texture(material, [&](const TextureUse& use) {
    const ImageShape& shape = textures[use.texture];
    const glm::dvec2 scale = glm::abs(use.transform.scale);
    steps = std::max(
        steps, steps_per_texel * std::max(shape.width, shape.height) * std::max(scale.x, scale.y));
  });
  return static_cast<uint8_t>(std::min<double>(std::ceil(std::log2(steps)), pmesh::kMaxUvBits));
}

pmesh::Precision precision_for(const Box& bounds, std::span<const Material> materials,
                               std::span<const ImageShape> textures) {
  constexpr double kStepsPerTexel = 4;
  pmesh::Precision precision{.normal_bits = scene::kNormalBits, .grid = grid_for(bounds)};
  for (const Material& material : materials)
    precision.uv_bits.push_back(uv_bits_for(material, textures, kStepsPerTexel));
  return precision;
}

}  // namespace ptm
