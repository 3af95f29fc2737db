#pragma once

#include <cstdint>

namespace ptm::spiht::v1 {

/// What has been coded about each coefficient, in one byte.
struct Marks {
  /// 1 more than the bit plane in which it became significant; 0 until then.
  static constexpr uint8_t kLength = 0x1F;
  static constexpr uint8_t kNegative = 0x20;
  /// The set of its descendants was significant, and so was that of all but its children.
  static constexpr uint8_t kDescendants = 0x40;
  static constexpr uint8_t kGrandchildren = 0x80;
};

}  // namespace ptm::spiht::v1
