#pragma once

#include <memory>

#include "lib/geometry/camera.h"
#include "lib/render/gl.h"
#include "lib/solid/texturer.h"

namespace ptm {

struct SolidStats {
  uint64_t bytes = 0;       ///< Of the cache cubes.
  double milliseconds = 0;  ///< That the last frame's mixes took, apart from OpenGL.
};

/// OpenGL rasterises where each pixel lies in its solid, a texturer finds the mixes, and those go
/// back to OpenGL as a picture to shade with.
class SolidPass {
 public:
  /// Without a texturer, patterns are evaluated directly.
  explicit SolidPass(std::shared_ptr<solid::Texturer> texturer);

  /// `draw` draws the solid surfaces, which lie within `bounds`, against the target's depth.
  void run(const gl::Target& target, const Camera& camera, const Box& bounds,
           std::span<const Material> materials, const std::function<void()>& draw);
  void skip() { milliseconds_ = 0; }

  [[nodiscard]] SolidStats stats() const { return {texturer_->bytes(), milliseconds_}; }

 private:
  std::shared_ptr<solid::Texturer> texturer_;
  std::optional<gl::Layer> layer_;
  gl::Object mix_texture_;
  std::vector<solid::Sample> samples_;
  std::vector<uint8_t> mixes_;
  double milliseconds_ = 0;
};

/// A square in the plane, facing what is cut away, that reaches across the box.
Mesh cap_across(const Box& box, const glm::vec4& plane, uint32_t material);

}  // namespace ptm
