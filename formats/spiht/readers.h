#pragma once
// The two ways to read decisions. Each is a few words that a loop can keep in registers. They
// ignore the answer that they are given, so that one routine serves for writing too.

#include "formats/common/bytes.h"
#include "formats/entropy/estimate.h"
#include "formats/spiht/patterns.h"

namespace ptm::spiht {

/// The most that a step reads: five decisions of up to 12 bits, a pattern of 15, and a lead.
inline constexpr size_t kRangeBytesPerStep = 12;
inline constexpr size_t kPlainBytesPerStep = 3;
inline constexpr uint64_t kLeastWideRange = uint64_t{1} << 32;

class Reader {
 public:
  /// The bytes must begin with those that were unread.
  void look_at(ByteSpan bytes) {
    next_ = bytes.data();
    end_ = next_ + bytes.size();
  }
  [[nodiscard]] ByteSpan unread() const { return {next_, end_}; }

 protected:
  const uint8_t* next_ = nullptr;
  const uint8_t* end_ = nullptr;
};

/// A range decoder that takes four bytes at a time, and so seldom branches.
class RangeReader : public Reader {
 public:
  static constexpr bool kModelled = true;

  /// Reads the first bytes, if that is still to do. False while they have not come.
  bool start() {
    if (range_ == 0 && unread().size() >= sizeof code_) {
      take_word();
      take_word();
      range_ = UINT64_MAX;
    }
    return range_ != 0;
  }
  [[nodiscard]] bool can_step() const { return unread().size() >= kRangeBytesPerStep; }

  bool decide(Estimate& estimate, bool /*unknown*/) {
    const uint64_t bound = (range_ >> 16) * estimate.chance();
    const bool yes = code_ < bound;
    // Masks, since the compiler would branch on what cannot be predicted.
    const uint64_t no = static_cast<uint64_t>(yes) - 1;
    code_ -= bound & no;
    range_ = bound + ((range_ - bound - bound) & no);
    estimate.learn(yes);
    top_up();
    return yes;
  }

  uint32_t choose(Patterns& patterns, uint32_t /*unknown*/) {
    const uint64_t unit = range_ >> Patterns::kBits;
    const uint32_t symbol =
        patterns.symbol_at(static_cast<uint32_t>(code_ / unit) % (1U << Patterns::kBits));
    code_ -= unit * patterns.start(symbol);
    range_ = unit * (patterns.end(symbol) - patterns.start(symbol));
    patterns.learn(symbol);
    top_up();
    return symbol;
  }

  uint32_t plain(uint32_t count, uint32_t /*unknown*/) {
    range_ >>= count;
    const uint64_t value = code_ / range_;
    code_ %= range_;
    top_up();
    return static_cast<uint32_t>(value) & ((1U << count) - 1);
  }

 private:
  void take_word() {
    uint32_t word = 0;
    std::memcpy(&word, next_, sizeof word);
    next_ += sizeof word;
    code_ = (code_ << 32) | __builtin_bswap32(word);
  }

  void top_up() {
    if (range_ >= kLeastWideRange) [[likely]]
      return;
    take_word();
    range_ <<= 32;
  }

  uint64_t code_ = 0;
  uint64_t range_ = 0;
};

class PlainReader : public Reader {
 public:
  static constexpr bool kModelled = false;

  static bool start() { return true; }
  /// A byte counts as unread until all of its bits are.
  [[nodiscard]] bool can_step() const { return unread().size() >= kPlainBytesPerStep; }

  uint32_t plain(uint32_t count, uint32_t /*unknown*/) {
    uint32_t bits = 0;
    for (uint32_t i = 0; 8 * i < used_ + count; ++i) bits |= uint32_t{next_[i]} << (8 * i);
    const uint32_t value = (bits >> used_) & ((1U << count) - 1);
    next_ += (used_ + count) / 8;
    used_ = (used_ + count) % 8;
    return value;
  }

 private:
  uint32_t used_ = 0;  ///< Bits of the next byte.
};

}  // namespace ptm::spiht
