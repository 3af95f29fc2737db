#pragma once

#include "formats/common/bytes.h"

namespace ptm {

/// Packs fields from the least significant bit of each byte upwards.
class BitWriter {
 public:
  /// `value` must fit `count` bits; `count` is at most 32.
  void put(uint32_t value, unsigned count);
  /// Exp-Golomb: small values take few bits, and the low `order` bits are stored plainly.
  void golomb(uint32_t value, unsigned order = 0);
  void signed_golomb(int32_t value, unsigned order = 0) {
    golomb(static_cast<uint32_t>(zigzag(value)), order);
  }

  /// Pads the last byte with zeros.
  Bytes take();

 private:
  Bytes bytes_;
  uint64_t pending_ = 0;
  unsigned pending_count_ = 0;
};

/// Reads what BitWriter wrote. Running past the end is corruption.
class BitReader {
 public:
  explicit BitReader(ByteSpan bytes) : bytes_(bytes) {}

  uint32_t get(unsigned count);
  uint32_t golomb(unsigned order = 0);
  int32_t signed_golomb(unsigned order = 0) {
    return static_cast<int32_t>(unzigzag(golomb(order)));
  }

 private:
  [[nodiscard]] uint64_t peek() const;

  ByteSpan bytes_;
  uint64_t position_ = 0;
};

constexpr unsigned golomb_length(uint32_t value, unsigned order = 0) {
  return (2 * static_cast<unsigned>(std::bit_width((value >> order) + 1))) - 1 + order;
}

}  // namespace ptm
