#pragma once
// Renders a model at pairs of mesh and texture levels, to see what each costs the picture.

#include "lib/base/log.h"
#include "lib/quality/coded_model.h"
#include "lib/quality/view_set.h"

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
  /// On the whole mesh; by texture, and empty for one that is not drawn.
  std::vector<std::vector<ErrorSample>> textures;
};

Survey survey(const CodedModel& model, const ViewSet& views, Log& log);

}  // namespace ptm
