#pragma once
// What a renderer draws into.

#include <array>

#include "formats/common/image.h"
#include "lib/render/gl.h"

namespace ptm {

enum class Lighting : uint8_t {
  lit,
  unlit,  ///< Base colour only, on black.
};

gl::Target make_picture_target(glm::uvec2 size);

/// Fills it with the background.
void clear_picture(const gl::Target& target, Lighting lighting);

/// As read_picture() gives it.
std::array<uint8_t, 3> background_of(Lighting lighting);

/// Its picture, as RGB.
Image read_picture(const gl::Target& target);

}  // namespace ptm
