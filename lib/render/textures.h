#pragma once

#include <map>
#include <memory>

#include "formats/common/image.h"
#include "formats/common/material.h"
#include "lib/render/gl.h"

namespace ptm {

/// A model's or scene's textures in OpenGL.
class Textures {
 public:
  explicit Textures(size_t count) : slots_(count) {}

  /// `levels` runs from the smallest up; none takes the texture away.
  void set(size_t texture, std::span<const std::shared_ptr<const Image>> levels);
  [[nodiscard]] bool has(size_t texture) const { return slots_[texture].bytes > 0; }
  [[nodiscard]] uint64_t bytes() const;

  /// One image may be a colour, in sRGB, for one map, and data for another.
  void bind(GLuint unit, const TextureUse& use, bool is_colour);

 private:
  struct Slot {
    gl::Object as_colour;
    gl::Object as_data;
    uint64_t bytes = 0;
  };

  std::vector<Slot> slots_;
  std::map<std::pair<std::array<Wrap, 2>, bool>, gl::Object> samplers_;
};

}  // namespace ptm
