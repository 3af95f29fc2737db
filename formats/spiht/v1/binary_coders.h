#pragma once
// The two ways to write decisions, each stopping where the bytes do.

#include "formats/entropy/range_coder.h"

namespace ptm::spiht::v1 {

/// The most that a step reads: the range is topped up before a decision, and again before a sign.
inline constexpr size_t kBytesPerStep = 3;

class ModelledEncoder : public RangeEncoder {
 public:
  static constexpr bool kModelled = true;

  /// How many bytes a decoder needs to get this far.
  [[nodiscard]] size_t size() const { return bytes_read() + kBytesPerStep; }
  [[nodiscard]] bool can_step() const { return size() <= limit; }
  [[nodiscard]] Bytes flushed() const { return RangeEncoder::flushed(size()); }

  size_t limit = 0;
};

class ModelledDecoder : public RangeDecoder {
 public:
  static constexpr bool kModelled = true;

  bool can_step() { return start() && left() >= kBytesPerStep; }
};

class BitDecoder : public StreamInput {
 public:
  static constexpr bool kModelled = false;

  bool code(bool /*unknown*/) {
    if (count_ == 0) {
      bits_ = take();
      count_ = 8;
    }
    return ((bits_ >> (8 - count_--)) & 1) != 0;
  }

  [[nodiscard]] bool can_step() const { return count_ >= 2 || left() > 0; }

 private:
  uint32_t bits_ = 0;
  uint32_t count_ = 0;
};

}  // namespace ptm::spiht::v1
