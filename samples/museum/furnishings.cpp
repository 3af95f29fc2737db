#include <fmt/core.h>

#include "samples/museum/canvas.h"
#include "samples/museum/museum.h"
#include "samples/museum/pictures.h"

namespace museum {
namespace {

vec3 around(float turns) { return {std::sin(kTau * turns), 0, std::cos(kTau * turns)}; }

/// `radius` takes the share of the height.
template <class Radius>
void turn_on_lathe(Workshop& shop, const Finish& finish, const vec3& foot, float height,
                   glm::uvec2 steps, const Radius& radius) {
  shop.surface(finish.material, steps, vec2(1), [&](vec2 at) {
    return foot + (around(at.x) * radius(at)) + vec3(0, at.y * height, 0);
  });
}

void add_slab(Workshop& shop, const Finish& finish, const vec3& place, float half_side,
              float bottom, float top) {
  shop.box(finish, {place}, {-half_side, bottom, -half_side}, {half_side, top, half_side});
}

/// A trefoil knot, standing upright.
vec3 knot(float t) {
  return vec3(std::sin(t) + (2 * std::sin(2 * t)), (2 * std::cos(2 * t)) - std::cos(t),
              -1.25F * std::sin(3 * t)) *
         vec3(0.27F, 0.29F, 0.27F);
}

/// A rope of seven strands along the knot.
vec3 statue_point(const vec2& at) {
  const float t = kTau * at.y;
  constexpr float kStep = 0.01F;
  const vec3 tangent = glm::normalize(knot(t + kStep) - knot(t - kStep));
  const vec3 side = glm::normalize(glm::cross(tangent, vec3(0, 0, 1)));
  const float angle = kTau * (at.x + (3 * at.y));
  const float radius = 0.15F + (0.045F * std::abs(std::sin(kTau * at.x * 3.5F)));
  return knot(t) +
         (radius * ((side * std::cos(angle)) + (glm::cross(tangent, side) * std::sin(angle))));
}

}  // namespace

void hang_painting(Workshop& shop, const Finishes& f, const Frame& wall, float size) {
  const auto number = static_cast<uint32_t>(shop.spotlights.size());
  const std::string name = fmt::format("painting {}", number + 1);
  const uint32_t canvas =
      shop.material(name, vec3(1), shop.texture(name, [number] { return painting(number); }));
  shop.scene.materials[canvas].texture(ptm::TextureRole::base_color)->wrap = {ptm::Wrap::clamp,
                                                                              ptm::Wrap::clamp};
  const float half = size / 2;
  const float middle = 1.4F + half;
  shop.panel({canvas, 0}, wall.point({-half, middle - half, 0.05F}), wall.direction({size, 0, 0}),
             {0, size, 0});
  const auto moulding = [&](const Finish& finish, float inner, float outer, float depth) {
    shop.box(finish, wall, {-outer, middle - outer, 0}, {outer, middle - inner, depth});
    shop.box(finish, wall, {-outer, middle + inner, 0}, {outer, middle + outer, depth});
    shop.box(finish, wall, {-outer, middle - inner, 0}, {-inner, middle + inner, depth});
    shop.box(finish, wall, {inner, middle - inner, 0}, {outer, middle + inner, depth});
  };
  moulding(f.gilt, half, half + 0.04F, 0.08F);
  moulding(f.walnut, half + 0.04F, half + 0.08F, 0.07F);
  moulding(f.gilt, half + 0.08F, half + 0.16F, 0.11F);
  shop.spotlights.push_back(
      {wall.point({0, kHeight - 0.3F, 2.6F}), wall.point({0, middle, 0}), size * 0.85F});
}

void add_statue(Workshop& shop, const Finishes& f, const vec3& place) {
  add_slab(shop, f.marble, place, 0.62F, 0, 0.14F);
  turn_on_lathe(shop, f.marble, place + vec3(0, 0.14F, 0), 0.76F, {120, 6},
                [](vec2 at) { return 0.45F - (0.03F * std::abs(std::sin(kTau * at.x * 10))); });
  add_slab(shop, f.gilt, place, 0.5F, 0.9F, 0.93F);
  add_slab(shop, f.marble, place, 0.58F, 0.93F, 1.02F);
  shop.surface(f.marble.material, {42, 400}, {1, 7},
               [&](vec2 at) { return place + vec3(0, 1.78F, 0) + statue_point(at); });
}

void add_bench(Workshop& shop, const Finishes& f, const vec3& place) {
  const Frame frame = place.x == 0 ? Frame{place} : Frame{place, {0, 0, 1}, {-1, 0, 0}};
  for (const float end : {-0.95F, 0.83F})
    shop.box(f.walnut, frame, {end, 0, -0.25F}, {end + 0.12F, 0.32F, 0.25F});
  shop.box(f.walnut, frame, {-1.1F, 0.32F, -0.32F}, {1.1F, 0.38F, 0.32F});
  shop.box(f.leather, frame, {-1.07F, 0.38F, -0.29F}, {1.07F, 0.47F, 0.29F});
}

void add_showcase(Workshop& shop, const Finishes& f, const vec3& place) {
  add_slab(shop, f.walnut, place, 0.42F, 0, 0.95F);
  add_slab(shop, f.gilt, place, 0.44F, 0.95F, 0.98F);
  add_slab(shop, f.glass, place, 0.4F, 0.985F, 1.95F);
  turn_on_lathe(shop, f.glaze, place + vec3(0, 0.98F, 0), 0.75F, {32, 24},
                [](vec2 at) { return 0.15F + (0.1F * std::sin((at.y * 7.2F) - 0.7F)); });
}

void add_palm(Workshop& shop, const Finishes& f, const vec3& place) {
  turn_on_lathe(shop, f.glaze, place, 0.55F, {24, 8},
                [](vec2 at) { return 0.17F + (0.13F * std::sin(at.y * 2.4F)); });
  add_slab(shop, f.walnut, place, 0.18F, 0.45F, 0.5F);
  for (int i = 0; i < 13; ++i) {
    const vec3 outwards = around(0.382F * static_cast<float>(i));
    const float droop = static_cast<float>(i) / 12;
    shop.surface(f.frond.material, {2, 8}, vec2(1), [&](vec2 at) {
      const float height =
          0.5F + ((1.5F - (0.2F * droop)) * at.y) - ((0.25F + (0.65F * droop)) * at.y * at.y);
      return place + (outwards * ((0.25F + (0.6F * droop)) * at.y * (0.4F + (0.6F * at.y)))) +
             (vec3(outwards.z, 0, -outwards.x) * ((at.x - 0.5F) * 0.5F)) +
             vec3(0, height - (0.15F * std::abs(at.x - 0.5F)), 0);
    });
  }
}

}  // namespace museum
