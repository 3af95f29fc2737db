#pragma once
// Noise and colour for procedural pictures. Colours here are sRGB, from 0 to 1.

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <glm/vec4.hpp>
#include <numbers>
#include <span>

#include "formats/common/image.h"

namespace museum {

using glm::vec2;
using glm::vec3;
using glm::vec4;

inline constexpr uint32_t kTextureSide = 1024;
inline constexpr float kTau = 2 * std::numbers::pi_v<float>;

constexpr vec3 rgb(uint32_t hex) { return vec3(hex >> 16, (hex >> 8) & 0xFF, hex & 0xFF) / 255.0F; }

/// From 0 to 1, for each point of a lattice.
inline float hashed(int x, int y, uint32_t seed) {
  uint32_t h = (static_cast<uint32_t>(x) * 0x9E3779B1U) ^ (static_cast<uint32_t>(y) * 0x85EBCA77U) ^
               (seed * 0xC2B2AE3DU);
  h = (h ^ (h >> 16)) * 0x7FEB352DU;
  h = (h ^ (h >> 15)) * 0x846CA68BU;
  return static_cast<float>(h >> 8) * 0x1p-24F;
}

inline float hashed(const vec2& cell, uint32_t seed) {
  return hashed(static_cast<int>(std::floor(cell.x)), static_cast<int>(std::floor(cell.y)), seed);
}

/// Smooth, from -1 to 1. Repeats every `period`, a power of two.
inline float noise(const vec2& p, uint32_t seed, int period = 1 << 20) {
  const glm::ivec2 cell = glm::floor(p);
  const vec2 f = p - vec2(cell);
  const vec2 ease = f * f * (3.0F - (2.0F * f));
  const auto at = [&](int dx, int dy) {
    return hashed((cell.x + dx) & (period - 1), (cell.y + dy) & (period - 1), seed);
  };
  return (2 * glm::mix(glm::mix(at(0, 0), at(1, 0), ease.x), glm::mix(at(0, 1), at(1, 1), ease.x),
                       ease.y)) -
         1;
}

/// Octaves of noise, from about -1 to 1.
inline float fractal(vec2 p, uint32_t seed, int octaves, int period = 1 << 16) {
  float sum = 0;
  float amplitude = 0.55F;
  for (int octave = 0; octave < octaves; ++octave, p *= 2.0F, amplitude /= 2) {
    sum += amplitude * noise(p, seed++, period << octave);
  }
  return sum;
}

/// 0 below `edge` and 1 above, with a soft step of that width.
inline float above(float value, float edge, float width) {
  return glm::smoothstep(edge - width, edge + width, value);
}

inline vec3 gradient(std::span<const vec3> stops, float t) {
  const float place = glm::clamp(t, 0.0F, 0.9999F) * static_cast<float>(stops.size() - 1);
  const auto first = static_cast<size_t>(place);
  return glm::mix(stops[first], stops[first + 1], glm::fract(place));
}

/// `colour` takes a point from 0 to 1, with y down, and gives a vec3 or a vec4.
template <class Colour>
ptm::Image paint(const Colour& colour) {
  constexpr int kChannels = decltype(colour(vec2()))::length();
  ptm::Image image = ptm::Image::blank({kTextureSide, kTextureSide, kChannels, 8});
  for (uint32_t y = 0; y < kTextureSide; ++y) {
    for (uint32_t x = 0; x < kTextureSide; ++x) {
      const auto value = glm::clamp(colour((vec2(x, y) + 0.5F) / float{kTextureSide}), 0.0F, 1.0F);
      for (int c = 0; c < kChannels; ++c)
        image.pixel(x, y)[c] = static_cast<uint8_t>(std::lround(value[c] * 255));
    }
  }
  return image;
}

}  // namespace museum
