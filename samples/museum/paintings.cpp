#include <array>

#include "samples/museum/canvas.h"
#include "samples/museum/pictures.h"

namespace museum {
namespace {

using glm::mix;

/// From dark to light.
using Palette = std::array<vec3, 5>;
constexpr std::array<Palette, 5> kPalettes = {{
    {rgb(0x1B1F3B), rgb(0x53354A), rgb(0xB5485D), rgb(0xF08A4B), rgb(0xFDE3A7)},
    {rgb(0x0B1D3A), rgb(0x1D4E89), rgb(0x3F8FBF), rgb(0x9CD1D6), rgb(0xF9E27A)},
    {rgb(0x10261F), rgb(0x1F5C4D), rgb(0x5E9C76), rgb(0xD8C27A), rgb(0xFBF2D5)},
    {rgb(0x2A120D), rgb(0x8C2318), rgb(0xD9662B), rgb(0xEBB34F), rgb(0xF7EBD0)},
    {rgb(0x15122E), rgb(0x3E3A80), rgb(0x7F6BB3), rgb(0xE3A1B5), rgb(0xFFEFDC)},
}};

struct Theme {
  const Palette& palette;
  uint32_t seed;

  [[nodiscard]] vec3 tone(float t) const { return gradient(palette, t); }
  [[nodiscard]] float chance(int which) const { return hashed(which, 0, seed); }
};

vec3 sky(const vec2& p, const vec2& sun, const Theme& theme) {
  const float to_sun = glm::distance(p, sun);
  const float clouds = fractal({p.x * 3, p.y * 11}, theme.seed, 5);
  const vec3 air =
      theme.tone(0.3F + (0.85F * p.y) + (0.16F * clouds) + (0.3F * std::exp(-5 * to_sun)));
  return mix(vec3(1, 0.98F, 0.9F), air, above(to_sun, 0.05F, 0.004F));
}

vec3 mountain_lake(const vec2& p, const Theme& theme) {
  constexpr float kShore = 0.7F;
  const float ripple = noise({p.x * 14, p.y * 170}, theme.seed) * (p.y - kShore) * 0.07F;
  const vec2 q = p.y < kShore ? p : vec2(p.x + ripple, kShore - ((p.y - kShore) * 1.5F));
  vec3 colour = sky(q, {0.25F + (0.5F * theme.chance(1)), 0.27F}, theme);
  for (uint32_t range = 0; range < 5; ++range) {
    const auto near = static_cast<float>(range) / 4;
    const float crest =
        0.38F + (0.26F * near) +
        ((0.17F - (0.1F * near)) * fractal({q.x * (3 + near), 0}, theme.seed + (9 * range), 7));
    const float mist = glm::clamp((q.y - crest) * 1.7F, 0.0F, 0.22F);
    if (q.y > crest - 0.002F)
      colour = mix(colour, theme.tone(0.56F - (0.54F * near) + mist), above(q.y, crest, 0.0015F));
  }
  return p.y < kShore ? colour : mix(colour, theme.palette[1], 0.25F);
}

vec3 night_wind(const vec2& p, const Theme& theme) {
  const float stream = (p.y * 2.2F) + (0.85F * fractal(p * 2.6F, theme.seed, 2));
  const float stroke = noise({stream * 75, (p.x + p.y) * 22}, theme.seed);
  vec3 colour = theme.tone(0.36F + (0.2F * std::sin(stream * 9)) + (0.17F * stroke));
  for (int star = 0; star < 8; ++star) {
    const vec2 from = p - vec2((static_cast<float>(star) + theme.chance(star)) / 8,
                               0.08F + (0.5F * theme.chance(star + 9)));
    const float reach = glm::length(from) / (0.035F + (0.055F * theme.chance(star + 20)));
    if (reach > 1.3F) continue;
    const float rings = noise({reach * 9, std::atan2(from.y, from.x) * 3}, theme.seed);
    colour = mix(theme.tone(1.1F - (0.36F * reach) + (0.1F * rings)), colour,
                 above(reach + (0.15F * rings), 0.95F, 0.2F));
  }
  const float hills = 0.8F + (0.1F * fractal({p.x * 3, 1}, theme.seed, 3));
  return mix(colour,
             theme.tone(0.09F + (0.1F * noise({p.x * 25, (p.y - hills) * 140}, theme.seed))),
             above(p.y, hills, 0.002F));
}

vec3 quarter_circles(const vec2& p, const Theme& theme) {
  const vec2 cell = p * 4.0F;
  const auto pick = [&](uint32_t which) { return hashed(cell, theme.seed + which); };
  const auto ink = [&](float t) { return theme.palette.at(static_cast<size_t>(t * 5) % 5); };
  const vec2 centre = pick(1) < 0.25F ? vec2(0.5F) : glm::round(vec2(pick(2), pick(3)));
  const float reach = glm::distance(glm::fract(cell), centre) * (pick(1) < 0.25F ? 2.2F : 1);
  const vec3 disc = mix(ink(pick(4) + (pick(5) < 0.5F ? 0.6F : 0.4F)), ink(pick(4) + 0.4F),
                        above(reach, 0.5F, 0.005F));
  return mix(disc, ink(pick(4)), above(reach, 0.99F, 0.005F));
}

vec3 julia_set(const vec2& p, const Theme& theme) {
  constexpr std::array<vec2, 4> kConstants = {
      {{-0.79F, 0.15F}, {0.285F, 0.012F}, {-0.4F, 0.6F}, {-0.745F, 0.186F}}};
  constexpr int kSteps = 160;
  const vec2 c = kConstants.at(theme.seed / 100 % kConstants.size());
  vec2 z = (p - 0.5F) * 1.9F;
  for (int step = 0; step < kSteps; ++step) {
    z = vec2((z.x * z.x) - (z.y * z.y), 2 * z.x * z.y) + c;
    if (glm::dot(z, z) > 256) {
      const float escape = static_cast<float>(step) + 3 - std::log2(std::log2(glm::dot(z, z)));
      return theme.tone(std::sqrt(std::max(escape, 0.0F) / 110) - 0.1F);
    }
  }
  return theme.palette[4];
}

vec3 mosaic_sun(const vec2& p, const Theme& theme) {
  constexpr float kStones = 42;
  vec2 nearest(0);
  vec2 ranges(9);
  for (int i = 0; i < 9; ++i) {
    const vec2 cell = glm::floor(p * kStones) + vec2((i % 3) - 1, (i / 3) - 1);
    const vec2 stone =
        cell + 0.15F + (0.7F * vec2(hashed(cell, theme.seed), hashed(cell, theme.seed + 1)));
    const float range = glm::distance(stone, p * kStones);
    if (range < ranges.x) nearest = stone;
    ranges = {std::min(ranges.x, range), std::min(ranges.y, std::max(ranges.x, range))};
  }
  const vec2 from = (nearest / kStones) - 0.5F;
  const float rays =
      std::sin((std::atan2(from.y, from.x) * 9) + (glm::length(from) * 22 * theme.chance(2)));
  const float tone = 1.08F - (glm::length(from) * (1.5F + (0.45F * rays))) +
                     (0.14F * hashed(nearest, theme.seed + 2));
  return mix(theme.palette[0], theme.tone(tone), above(ranges.y - ranges.x, 0.08F, 0.04F));
}

vec3 marbled_paper(const vec2& p, const Theme& theme) {
  const vec2 drift(fractal(p * 2.5F, theme.seed, 4), fractal(p * 2.5F, theme.seed + 9, 4));
  const float ink = fractal((p * 2.0F) + (drift * 1.7F), theme.seed + 20, 4);
  return theme.tone(0.52F + (0.75F * ink) + (0.12F * std::sin(ink * 55)));
}

vec3 rolling_sea(const vec2& p, const Theme& theme) {
  vec3 colour = sky(p, {0.3F + (0.4F * theme.chance(3)), 0.3F}, theme);
  for (int wave = 0; wave < 9; ++wave) {
    const float near = static_cast<float>(wave) / 8;
    const float phase = (p.x * (26 - (19 * near))) + (kTau * theme.chance(wave));
    const float depth =
        p.y - (0.5F + (0.42F * near * near) + (0.06F * near) +
               ((0.006F + (0.05F * near)) * std::sin(phase + (0.6F * std::cos(phase)))));
    if (depth < -0.002F) continue;
    const float foam =
        above((0.004F + (0.02F * near)) * (1 + noise(p * 60.0F, theme.seed)), depth, 0.002F);
    const vec3 water =
        theme.tone(0.5F - (0.2F * near) - (depth * 2.4F) + (0.05F * std::sin(depth * 330)));
    colour = mix(colour, mix(water, theme.palette[4], foam), above(depth, 0, 0.0015F));
  }
  return colour;
}

}  // namespace

ptm::Image painting(uint32_t number) {
  constexpr std::array kStyles = {mountain_lake, night_wind,      rolling_sea,  mosaic_sun,
                                  julia_set,     quarter_circles, marbled_paper};
  const Theme theme{kPalettes.at(number % kPalettes.size()), 100 * (number + 1)};
  return paint([&](const vec2& p) {
    // An unsteady brush, on canvas that shows through.
    const vec2 waver = 0.0012F * vec2(noise(p * 150.0F, number), noise(p * 150.0F, number + 1));
    const float weave = noise({p.x * 500, p.y * 60}, number) + noise({p.x * 60, p.y * 500}, number);
    return kStyles.at(number % kStyles.size())(p + waver, theme) * (0.98F + (0.02F * weave));
  });
}

}  // namespace museum
