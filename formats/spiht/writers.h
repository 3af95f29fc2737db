#pragma once
// What readers.h reads. Each stops where a reader of `limit` bytes would.

#include "formats/spiht/readers.h"

namespace ptm::spiht {

class RangeWriter {
 public:
  static constexpr bool kModelled = true;

  explicit RangeWriter(Bytes& bytes) : bytes_(&bytes) {}

  static bool start() { return true; }
  /// How many bytes a reader needs to take the next step.
  [[nodiscard]] size_t size() const { return bytes_->size() + sizeof low_ + kRangeBytesPerStep; }
  [[nodiscard]] bool can_step() const { return size() <= limit; }

  bool decide(Estimate& estimate, bool yes) {
    const uint64_t bound = (range_ >> 16) * estimate.chance();
    narrow(yes ? 0 : bound, yes ? bound : range_ - bound);
    estimate.learn(yes);
    return yes;
  }

  uint32_t choose(Patterns& patterns, uint32_t symbol) {
    const uint64_t unit = range_ >> Patterns::kBits;
    narrow(unit * patterns.start(symbol), unit * (patterns.end(symbol) - patterns.start(symbol)));
    patterns.learn(symbol);
    return symbol;
  }

  uint32_t plain(uint32_t count, uint32_t value) {
    narrow(value * (range_ >> count), range_ >> count);
    return value;
  }

  /// Leaves size() bytes.
  void flush() {
    const size_t whole = size();
    while (bytes_->size() < whole) put_word();
  }

  size_t limit = 0;

 private:
  void narrow(uint64_t skipped, uint64_t range) {
    low_ += skipped;
    if (low_ < skipped) {
      for (auto byte = bytes_->rbegin(); ++*byte == 0;) ++byte;
    }
    range_ = range;
    if (range_ >= kLeastWideRange) return;
    put_word();
    range_ <<= 32;
  }

  void put_word() {
    for (int i = 0; i < 4; ++i, low_ <<= 8) bytes_->push_back(static_cast<uint8_t>(low_ >> 56));
  }

  Bytes* bytes_;
  uint64_t low_ = 0;
  uint64_t range_ = UINT64_MAX;
};

class PlainWriter {
 public:
  static constexpr bool kModelled = false;

  explicit PlainWriter(Bytes& bytes) : bytes_(&bytes) {}

  static bool start() { return true; }
  [[nodiscard]] size_t size() const { return bytes_->size() + kPlainBytesPerStep; }
  [[nodiscard]] bool can_step() const { return size() <= limit; }

  uint32_t plain(uint32_t count, uint32_t value) {
    bits_ |= value << count_;
    for (count_ += count; count_ >= 8; count_ -= 8, bits_ >>= 8)
      bytes_->push_back(static_cast<uint8_t>(bits_));
    return value;
  }

  void flush() { plain(8 * kPlainBytesPerStep, 0); }

  size_t limit = 0;

 private:
  Bytes* bytes_;
  uint32_t bits_ = 0;
  uint32_t count_ = 0;
};

}  // namespace ptm::spiht
