#pragma once

#include "formats/spiht/transform.h"

namespace ptm::spiht {

struct Stream {
  /// What is still unsaid after so many bytes.
  struct Milestone {
    size_t length;
    std::vector<double> errors;  ///< As Coefficients::errors().
  };

  Coding coding;
  Bytes bytes;
  std::vector<Milestone> milestones;  ///< From no bytes to all, a fifth of a percent apart.
};

/// Of at most `limit` bytes. `coding` need not have its planes yet.
Stream encode_stream(const Transform& transform, const Coding& coding, const Emphasis& emphasis,
                     size_t limit);

}  // namespace ptm::spiht
