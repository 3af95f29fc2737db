#pragma once

#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <vector>

#include "lib/base/error.h"

namespace ptm {

/// Linear radiance, top row first.
struct HdrImage {
  glm::uvec2 size{0};
  std::vector<glm::vec3> pixels;
};

/// A Radiance .hdr file.
HdrImage read_hdr(const fs::path& path);

}  // namespace ptm
