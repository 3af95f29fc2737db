#pragma once

#include "lib/asset/scene.h"

namespace ptm {

struct OutputFile {
  fs::path path;
  Bytes bytes;
};

inline glm::vec3 srgb(const glm::vec4& color) {
  return {srgb_from_linear(color.r), srgb_from_linear(color.g), srgb_from_linear(color.b)};
}

/// The OBJ file comes last, so that it never refers to files that are not there yet.
std::vector<OutputFile> obj_files(const Scene& scene, const fs::path& path);

Bytes encode_ply(const Scene& scene);

}  // namespace ptm
