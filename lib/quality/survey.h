#pragma once
// Renders a model at pairs of mesh and texture levels, to see what each costs the picture.

#include "lib/base/log.h"
#include "lib/quality/coded_model.h"
#include "lib/quality/exposure.h"

namespace ptm {

/// Errors are mean squared, over all samples of all pictures.
struct Survey {
  struct Pair {
    uint64_t mesh_bytes;
    std::vector<uint64_t> texture_bytes;
    double error;  ///< Against the finest level that is surveyed.
  };

  std::vector<Pair> pairs;
  /// Against the whole mesh, each under textures of as many bytes: a texture that slides matters
  /// little while it is blurred.
  std::vector<ErrorSample> mesh;
};

Survey survey(const CodedModel& model, const ViewSet& views, Log& log);

/// For a model whose textures have yet to be coded.
std::vector<Exposure> survey_exposures(const CodedModel& model,
                                       std::span<const TextureSample> textures, ViewSet views,
                                       Log& log);

}  // namespace ptm
