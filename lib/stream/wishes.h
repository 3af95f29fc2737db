#pragma once

#include "lib/stream/policy.h"
#include "lib/stream/runs.h"

namespace ptm {

/// Something to fetch.
struct Wish {
  double urgency;
  Item item;
  size_t levels = 0;  ///< For a texture or details.
  Run bases;
};

struct WishLimits {
  std::span<const size_t> texture_levels;  ///< For each: how many there is memory for.
  double longest_download;                 ///< In bytes.
  uint64_t request_cost;
  uint64_t longest_run;
};

/// The next step of all that is worth anything, the most urgent first.
std::vector<Wish> wishes_of(const Appraisal& appraisal, const WishLimits& limits,
                            const Store& store);

}  // namespace ptm
