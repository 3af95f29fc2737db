#pragma once

#include "lib/client/policy.h"
#include "lib/client/runs.h"

namespace ptm {

/// Something to fetch.
struct Candidate {
  double urgency;
  Item item;
  size_t levels = 0;  ///< For a texture or details.
  Run bases;
};

struct CandidateLimits {
  std::span<const size_t> texture_levels;  ///< For each: how many there is memory for.
  double longest_download;                 ///< In bytes.
  uint64_t request_cost;
  uint64_t longest_run;
};

/// The next step of all that is worth anything, the most urgent first.
std::vector<Candidate> candidates_of(const Priorities& priorities, const CandidateLimits& limits,
                                     const Store& store);

}  // namespace ptm
