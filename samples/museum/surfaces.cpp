#include "samples/museum/canvas.h"
#include "samples/museum/pictures.h"

namespace museum {
namespace {

using glm::mix;

/// 1 on a vein.
float veins(const vec2& p, uint32_t seed) {
  const float course = std::sin(kTau * (p.x + p.y + (0.75F * fractal(p * 4.0F, seed, 6, 4))));
  return std::exp(-9 * std::abs(course)) + (0.3F * std::abs(fractal(p * 8.0F, seed + 9, 4, 8)));
}

/// 0 in a joint between cells of size 1.
float joint(float place, float width) {
  return above(std::min(glm::fract(place), 1 - glm::fract(place)), width, width);
}

}  // namespace

ptm::Image parquet() {
  return paint([](const vec2& p) {
    const float column = p.x * 4;
    const float board = (p.y * 16) + (4 * std::abs(glm::fract(column / 2) - 0.5F) * 2);
    const auto seed = static_cast<uint32_t>(column) + (4 * (static_cast<uint32_t>(board) % 16));
    const float grain = fractal({column * 3, glm::fract(board) * 16}, seed, 4);
    const vec3 oak =
        mix(rgb(0x8F5A2E), rgb(0xCB9658), (0.7F * hashed(0, 0, seed)) + (0.3F * grain) + 0.15F);
    return oak * (0.6F + (0.4F * joint(board, 0.015F) * joint(column, 0.004F)));
  });
}

ptm::Image marble_tiles() {
  return paint([](const vec2& p) {
    const vec2 tile = vec2(p.x + p.y, p.x - p.y + 1) * 2.0F;
    const bool dark = (static_cast<int>(tile.x) + static_cast<int>(tile.y)) % 2 == 1;
    const vec3 stone = dark ? mix(rgb(0x2B3634), rgb(0x8FA39B), 0.55F * veins(p, 3))
                            : mix(rgb(0xEFE9DD), rgb(0xA39B8E), 0.6F * veins(p, 4));
    return mix(rgb(0x77716A), stone, joint(tile.x, 0.003F) * joint(tile.y, 0.003F));
  });
}

ptm::Image white_marble() {
  return paint(
      [](const vec2& p) { return mix(rgb(0xFAF7F1), rgb(0x8E9199), 0.55F * veins(p, 5)); });
}

ptm::Image damask() {
  return paint([](const vec2& p) {
    const vec2 lattice = glm::fract(vec2(p.x + p.y, p.x - p.y) * 2.0F) - 0.5F;
    const vec2 from(std::abs(lattice.x + lattice.y), lattice.x - lattice.y);
    const float angle = std::atan2(from.x, from.y);
    const float petals =
        0.25F + (0.085F * std::abs(std::cos(angle * 4))) + (0.06F * std::cos(angle * 2));
    const float flower = above(petals, glm::length(from), 0.006F) *
                         above(std::abs(glm::length(from) - (petals * 0.55F)), 0.012F, 0.005F);
    const float trellis = 1 - (joint(lattice.x + 0.5F, 0.012F) * joint(lattice.y + 0.5F, 0.012F));
    return vec3(0.86F + (0.09F * std::max(flower, trellis)) +
                (0.02F * noise({p.x * 512, p.y * 64}, 6, 64)));
  });
}

ptm::Image walnut() {
  return paint([](const vec2& p) {
    const float rings =
        std::sin(kTau * ((p.y * 14) + (1.4F * fractal({p.x * 2, p.y * 4}, 7, 3, 2))));
    return mix(rgb(0x3A2215), rgb(0x6B4226),
               0.5F + (0.25F * rings) + (0.25F * noise({p.x * 8, p.y * 256}, 8, 8)));
  });
}

ptm::Image palm_frond() {
  return paint([](const vec2& p) {
    const float out = std::abs(p.x - 0.5F) * 2;
    const float leaflet = (p.y + (0.16F * out)) * 22;
    const float reach = std::sqrt(std::max(0.0F, std::sin(kTau / 2 * std::min(1.0F, p.y * 1.3F))));
    const float across = std::abs(glm::fract(leaflet) - 0.5F) * 2;
    const float blade = above(0.85F * std::sqrt(std::max(0.0F, 1 - (out / (reach + 0.001F)))),
                              across + 0.05F, 0.04F);
    const vec3 green = mix(rgb(0x24501F), rgb(0x6C9A3A),
                           (0.5F * out) + (0.4F * across) + (0.2F * hashed(vec2(leaflet, 0), 1)));
    return vec4(green, std::max(blade, above(0.025F, out, 0.004F)));
  });
}

}  // namespace museum
