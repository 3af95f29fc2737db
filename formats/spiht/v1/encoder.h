#pragma once
// Impostors' messages still hold streams of version 1, so that every viewer can read them.

#include "formats/spiht/coding.h"

namespace ptm::spiht::v1 {

struct Stream {
  Coding coding;
  Bytes bytes;
};

/// Stops after `limit` bytes, or about where the mean squared error is down to `error`, going by
/// the coefficients. Samples count from 0 to 1.
Stream encode(const Image& image, double error, size_t limit);

}  // namespace ptm::spiht::v1
