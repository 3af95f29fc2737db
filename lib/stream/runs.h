#pragma once

#include "formats/scene/pack.h"

namespace ptm {

struct RunCosts {
  uint64_t request = 0;       ///< The bytes that one more request is as dear as.
  size_t at_once = SIZE_MAX;  ///< How many can be sent together.
  double round_trip = 0;      ///< The bytes that the link would carry while more than those wait.
  uint64_t longest = UINT64_MAX;  ///< Of a run with several records.
};

/// Ranges that hold all of the ascending `records`, each within a pack. A gap is fetched too where
/// that is quicker.
std::vector<ByteRange> join_into_runs(std::span<const ByteRange> records, const scene::Shelf& shelf,
                                      const RunCosts& costs);

}  // namespace ptm
