#pragma once

#include "formats/common/bytes.h"
#include "formats/pmesh/history.h"

namespace ptm::pmesh {

/// The state of a stream after one of its steps.
struct Step {
  uint64_t bytes;  ///< That a decoder needs to get here.
  uint32_t triangles;
  float deviation;  ///< That of the collapse or patch which it undoes.
};

struct Stream {
  Layout layout;
  Counts whole;
  Bytes bytes;
  std::vector<Step> steps;
  uint32_t base_steps = 0;        ///< Those that make the base mesh.
  std::vector<uint32_t> corners;  ///< For each of a decoder's, the history's.

  [[nodiscard]] const Step& base() const { return steps[base_steps - 1]; }
  /// How many steps the first `size` bytes hold.
  [[nodiscard]] uint32_t steps_within(uint64_t size) const;
};

Stream encode(const Layout& layout, History history);

}  // namespace ptm::pmesh
