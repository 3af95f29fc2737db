#pragma once

#include <set>
#include <string>

#include "formats/common/image.h"

namespace ptm::test {

struct ReferenceResult {
  std::vector<Image> levels;       ///< Largest first.
  std::set<std::string> features;  ///< Which parts of the format the file used.
};

/// A plain .ptm decoder, written from SPEC.md and sharing no code with the real one.
ReferenceResult reference_decode(const Bytes& file);

/// The same for .spiht: that level, from the first `size` bytes of a whole file.
Image reference_decode_spiht(const Bytes& file, size_t size, uint32_t level);

}  // namespace ptm::test
