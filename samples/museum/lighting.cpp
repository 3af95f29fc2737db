#include <glm/trigonometric.hpp>

#include "lib/base/parallel.h"
#include "lib/cells/rays.h"
#include "lib/cells/soup.h"
#include "samples/museum/canvas.h"
#include "samples/museum/museum.h"

namespace museum {
namespace {

constexpr int kRays = 64;

/// Evenly spread over the unit square. The same for every vertex, so there is no noise.
vec2 sample(int i) {
  return {(static_cast<float>(i) + 0.5F) / kRays, glm::fract(static_cast<float>(i) * 0.618034F)};
}

vec3 room_centre(const vec3& point) {
  return glm::round(vec3(point.x, 0, point.z) / kRoomPitch) * kRoomPitch;
}

/// Stands in for light that has bounced: less where other surfaces are close.
float openness(const ptm::RayCaster& rays, const vec3& point, const vec3& normal) {
  constexpr double kReach = 1.6;
  const vec3 u = glm::normalize(glm::cross(normal, vec3(0.36F, 0.48F, 0.8F)));
  const vec3 v = glm::cross(normal, u);
  double open = 0;
  for (int i = 0; i < kRays; ++i) {
    const vec2 s = sample(i);
    const vec3 direction =
        (((u * std::cos(kTau * s.y)) + (v * std::sin(kTau * s.y))) * std::sqrt(s.x)) +
        (normal * std::sqrt(1 - s.x));
    const std::optional<ptm::Hit> hit = rays.cast(point, direction);
    open += hit ? std::sqrt(std::min(1.0, hit->distance / kReach)) : 1;
  }
  return static_cast<float>(open / kRays);
}

float daylight(const ptm::RayCaster& rays, const vec3& point, const vec3& normal) {
  float light = 0;
  for (int i = 0; i < kRays; ++i) {
    const vec2 s = (sample(i) - 0.5F) * (2 * kHalfSkylight);
    const vec3 towards = room_centre(point) + vec3(s.x, kHeight - 0.1F, s.y) - point;
    const float range = glm::length(towards);
    const vec3 direction = towards / range;
    const std::optional<ptm::Hit> hit = rays.cast(point, direction);
    if (hit && hit->distance < range) continue;
    light += std::max(0.0F, glm::dot(normal, direction)) * std::max(0.0F, direction.y) /
             (3 + (range * range));
  }
  return light / kRays;
}

float spotlight(std::span<const Spotlight> lights, const vec3& point, const vec3& normal) {
  float light = 0;
  for (const auto& [position, target, radius] : lights) {
    if (room_centre(position) != room_centre(point)) continue;
    const vec3 direction = glm::normalize(point - position);
    const float off_centre = glm::distance(direction, glm::normalize(target - position)) *
                             glm::distance(target, position) / radius;
    light +=
        std::exp(-1.6F * off_centre * off_centre) * std::max(0.0F, -glm::dot(normal, direction));
  }
  return light;
}

}  // namespace

void bake_light(Workshop& shop, const Finishes& finishes) {
  constexpr vec3 kBounced(0.36F, 0.33F, 0.3F);
  constexpr vec3 kDaylight(13.5F, 14, 15);
  constexpr vec3 kLamp(0.72F, 0.64F, 0.5F);
  constexpr float kClearance = 0.004F;
  ptm::Soup soup(shop.meshes, shop.scene.materials);
  std::erase_if(soup.faces, [](const ptm::Face& face) { return !face.opaque; });
  const ptm::RayCaster rays(soup);
  for (ptm::Mesh& mesh : shop.meshes) {
    if (mesh.material == finishes.daylight.material || mesh.material == finishes.glass.material)
      continue;
    ptm::parallel_for(mesh.vertices.size(), [&](size_t i) {
      ptm::Vertex& vertex = mesh.vertices[i];
      const vec3 normal = mesh.material == finishes.frond.material ? vec3(0, 1, 0) : vertex.normal;
      const vec3 point = shop.probes[mesh.material][i] + (normal * kClearance);
      const vec3 light = (kBounced * openness(rays, point, normal)) +
                         (kDaylight * daylight(rays, point, normal)) +
                         (kLamp * spotlight(shop.spotlights, point, normal));
      // Eases into white rather than clip, and keeps no more shades than the eye can tell.
      constexpr float kShades = 255;
      vertex.color = vec4(glm::round(glm::tanh(light * 1.25F) * kShades) / kShades, 1);
    });
  }
}

}  // namespace museum
