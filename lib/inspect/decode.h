#pragma once

#include <glm/vec3.hpp>

#include "lib/batch/batch.h"

namespace ptm {

struct DecodeOptions {
  std::optional<uint32_t> level;
  std::optional<uint64_t> bytes;      ///< Use only what is complete in this prefix.
  std::optional<uint32_t> triangles;  ///< The most, of a model.
  std::optional<glm::dvec3> at;       ///< Only what a scene may show from here.
  std::string format;                 ///< An ending such as ".png", for outputs that we name.
};

std::vector<JobResult> decode_files(const Batch& batch, const DecodeOptions& options, Log& log);

}  // namespace ptm
