#pragma once

#include <cstdlib>
#include <memory>
#include <new>

#include "formats/spiht/bands.h"

namespace ptm::spiht {

/// What has been coded about each coefficient, in one byte.
class Marks {
 public:
  /// 1 more than the bit plane in which it became significant; 0 until then.
  static constexpr uint8_t kLength = 0x1F;
  static constexpr uint8_t kNegative = 0x20;
  /// The set of its descendants was significant, and so was that of all but its children.
  static constexpr uint8_t kDescendants = 0x40;
  static constexpr uint8_t kGrandchildren = 0x80;

  /// calloc() leaves the pages of the fine bands untouched until their turn comes.
  explicit Marks(const Bands& bands)
      : bytes_(static_cast<uint8_t*>(std::calloc(bands.map_size, 1)), std::free) {
    if (!bytes_) throw std::bad_alloc();
  }

  [[nodiscard]] uint8_t* at(uint32_t index) const { return bytes_.get() + index; }

 private:
  std::unique_ptr<uint8_t, decltype(&std::free)> bytes_;
};

}  // namespace ptm::spiht
