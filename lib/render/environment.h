#pragma once
// The light from all around, blurred for each roughness.

#include <array>
#include <functional>
#include <memory>

#include "lib/image/hdr.h"
#include "lib/render/gl.h"

namespace ptm {

class Environment {
 public:
  /// Level k of the cube map is for a roughness of (k / kLastLevel)^1.5.
  static constexpr size_t kLastLevel = 4;

  /// `radiance` is that from a direction of length 1. A texel takes the mean of `samples`² of them.
  Environment(const std::function<glm::vec3(const glm::vec3&)>& radiance, int samples);
  /// An equirectangular panorama, turned as three.js has it: +X in the middle, and +Z to its right.
  explicit Environment(const HdrImage& panorama);

  /// A white room with a few lamps, as bright as that of three.js.
  static std::shared_ptr<const Environment> studio();

  [[nodiscard]] gl::Object upload() const;
  /// What a white, matt surface gives back: the factors of 1, x, y, z, xy, yz, zx, x² - y² and
  /// 3z² - 1 of its normal (Ramamoorthi and Hanrahan, 2001).
  [[nodiscard]] const std::array<glm::vec3, 9>& diffuse() const { return diffuse_; }

 private:
  std::array<std::vector<glm::vec3>, kLastLevel + 1> levels_;
  std::array<glm::vec3, 9> diffuse_{};
};

}  // namespace ptm
