#pragma once
// Flags and numbers for the range coder. Each routine codes the value that it is given, or with a
// decoder, returns the one that it reads.

#include <algorithm>

#include "formats/entropy/estimate.h"
#include "formats/entropy/range_coder.h"

namespace ptm {

template <class Coder>
bool code_flag(Coder& coder, Estimate& estimate, bool yes) {
  yes = coder.code(estimate.chance(), yes);
  estimate.learn(yes);
  return yes;
}

/// Up to 32 bits that follow no pattern.
template <class Coder>
uint32_t code_bits(Coder& coder, uint32_t count, uint32_t value) {
  uint32_t high = 0;
  if (count > kMaxPlainBits) [[unlikely]] {
    high = coder.code_plain(count - kMaxPlainBits, value >> kMaxPlainBits) << kMaxPlainBits;
    count = kMaxPlainBits;
  }
  return high | coder.code_plain(count, value & ((1U << count) - 1));
}

/// Learns how long some kind of number usually is.
class NumberModel {
 public:
  /// The result must be below `limit`.
  template <class Coder>
  uint64_t code(Coder& coder, uint64_t value, uint64_t limit) {
    uint32_t length = 0;
    while (code_flag(coder, longer_[std::min<size_t>(length, longer_.size() - 1)],
                     (value + 1) >> (length + 1) != 0)) {
      expect(++length < kLongest, "a number is too long");
    }
    uint64_t found = 1;
    while (length > 0) {
      const uint32_t count = std::min(length, kMaxPlainBits);
      length -= count;
      found =
          (found << count) | code_bits(coder, count, static_cast<uint32_t>((value + 1) >> length));
    }
    expect(found <= limit, "a number is out of range");
    return found - 1;
  }

  /// Codes how far it is from `expected`.
  template <class Coder>
  uint32_t code_near(Coder& coder, uint32_t expected, uint32_t value, uint32_t limit) {
    const int64_t found =
        expected + unzigzag(code(coder, zigzag(int64_t{value} - expected), UINT64_MAX));
    expect(found >= 0 && found < limit, "a number is out of range");
    return static_cast<uint32_t>(found);
  }

 private:
  static constexpr uint32_t kLongest = 48;

  std::array<Estimate, 16> longer_{};
};

/// Numbers that ascend.
class ListModel {
 public:
  /// All must be below `limit`, and the first is likely to be near `start`.
  template <class Coder>
  std::vector<uint32_t> code(Coder& coder, std::vector<uint32_t> list, uint32_t start,
                             uint32_t limit) {
    list.resize(checked_size(length_.code(coder, list.size(), uint64_t{limit} + 1)));
    for (size_t i = 0; i < list.size(); ++i) {
      if (i == 0) {
        list[0] = first_.code_near(coder, start, list[0], limit);
        continue;
      }
      const uint32_t next = list[i - 1] + 1;
      list[i] = next + static_cast<uint32_t>(gap_.code(coder, list[i] - next, limit - next));
    }
    return list;
  }

 private:
  NumberModel length_;
  NumberModel first_;
  NumberModel gap_;
};

/// A whole stream is sized.
inline void write_coded(ByteWriter& out, const RangeEncoder& coder) {
  out.sized(coder.flushed(coder.bytes_read()));
}

inline RangeDecoder read_coded(ByteReader& reader) {
  RangeDecoder coder;
  coder.feed(reader.sized());
  expect(coder.start(), "a stream is shorter than what it codes");
  return coder;
}

}  // namespace ptm
