#pragma once

#include "formats/scene/page.h"

namespace ptm {

struct RunCosts {
  uint64_t request = 0;       ///< The bytes that one more request is as dear as.
  size_t at_once = SIZE_MAX;  ///< How many can be sent together.
  double round_trip = 0;      ///< The bytes that the link would carry while more than those wait.
  uint64_t longest = UINT64_MAX;  ///< Of a run with several records.
};

/// Bases that come in one range, from the first to the last.
using Run = std::vector<scene::PieceEntry>;

/// Shares out the ascending `bases`. A gap is fetched too where that is quicker.
std::vector<Run> join_into_runs(std::span<const scene::PieceEntry> bases, const scene::Shelf& shelf,
                                const RunCosts& costs);

}  // namespace ptm
