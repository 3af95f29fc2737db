#pragma once

#include <functional>

#include "formats/common/image.h"
#include "lib/asset/scene.h"

namespace museum {

using glm::vec2;
using glm::vec3;

/// Axes and an origin to build in. For a wall: along it, up, and out into the room.
struct Frame {
  vec3 origin{0};
  vec3 x{1, 0, 0};
  vec3 z{0, 0, 1};

  [[nodiscard]] vec3 direction(const vec3& v) const {
    return (x * v.x) + vec3(0, v.y, 0) + (z * v.z);
  }
  [[nodiscard]] vec3 point(const vec3& p) const { return origin + direction(p); }
};

struct Finish {
  uint32_t material;
  float repeat = 1;  ///< Metres to one copy of the texture; 0 stretches it over each panel.
};

struct Spotlight {
  vec3 position;
  vec3 target;
  float radius;  ///< Of the pool of light.
};

/// A scene under construction. Light is baked into the vertices, so surfaces come finely divided.
class Workshop {
 public:
  /// The picture is made later, with all others at once.
  uint32_t texture(const std::string& name, std::function<ptm::Image()> make);
  /// `colour` is sRGB.
  uint32_t material(const std::string& name, const vec3& colour,
                    std::optional<uint32_t> texture = {});

  /// Faces the side from which `across` turns left to `up`.
  void panel(const Finish& finish, const vec3& corner, const vec3& across, const vec3& up);
  void box(const Finish& finish, const Frame& frame, const vec3& low, const vec3& high);
  /// `point` takes each of its two numbers from 0 to 1.
  void surface(uint32_t material, glm::uvec2 steps, const vec2& uv_scale,
               const std::function<vec3(vec2)>& point);

  void make_textures();

  ptm::Scene scene;
  std::vector<ptm::Mesh> meshes;  ///< One for each material.
  /// Where to measure the light of each vertex: a little inside its panel, clear of what abuts it.
  std::vector<std::vector<vec3>> probes;
  std::vector<Spotlight> spotlights;

 private:
  void grid(uint32_t material, glm::uvec2 steps, const std::function<ptm::Vertex(vec2)>& vertex,
            const vec2& inset);

  std::vector<std::function<ptm::Image()>> picture_makers_;
};

}  // namespace museum
