#pragma once
// Which channels a context tile codes, and which values each has.

#include "formats/entropy/numbers.h"
#include "formats/ptm/tile_model.h"

namespace ptm::lossless {

/// The coded channels of a pixel, in 16 bits each.
using Packed = uint64_t;

/// Values are coded by their rank among these, so that those between them cost nothing.
struct ValueSet {
  std::array<bool, 256> has{};
  std::array<uint8_t, 257> values{};   ///< By rank.
  std::array<uint16_t, 257> below{};   ///< For each value, how many are less.
  std::array<uint8_t, 256> nearest{};  ///< For each value, a rank.

  [[nodiscard]] size_t count() const { return below.back(); }
  /// -1 if it is none of them.
  [[nodiscard]] int rank_of(int value) const {
    return has[static_cast<size_t>(value)] ? below[static_cast<size_t>(value)] : -1;
  }

  void index() {
    for (size_t value = 0; value < has.size(); ++value) {
      values[below[value]] = static_cast<uint8_t>(value);
      below[value + 1] = static_cast<uint16_t>(below[value] + (has[value] ? 1 : 0));
    }
    expect(count() > 0, "a channel has no values");
    for (size_t value = 0, rank = 0; value < has.size(); ++value) {
      if (rank + 1 < count() && size_t{values[rank]} + values[rank + 1] < 2 * value) ++rank;
      nearest[value] = static_cast<uint8_t>(rank);
    }
  }
};

struct ContextChannels {
  /// An encoder sets `sets` and `is_copy` first.
  template <class Coder>
  void code(Coder& coder, size_t channels) {
    Estimate copies;
    Estimates<4> members;
    const std::vector<uint8_t> order = coding_order(channels);
    first = order[0];
    for (const uint8_t channel : order) {
      is_copy[channel] = channel != first && code_flag(coder, copies, is_copy[channel]);
      if (is_copy[channel]) continue;
      for (unsigned last_two = 0; bool& has : sets[channel].has) {
        has = code_flag(coder, members(last_two), has);
        last_two = ((2 * last_two) + (has ? 1 : 0)) % 4;
      }
      sets[channel].index();
      if (sets[channel].count() > 1) coded.push_back(channel);
    }
  }

  [[nodiscard]] Packed pack(const uint8_t* pixel) const {
    Packed packed = 0;
    for (size_t i = 0; i < coded.size(); ++i) packed |= Packed{pixel[coded[i]]} << (16 * i);
    return packed;
  }

  std::array<ValueSet, kMaxChannels> sets;
  std::array<bool, kMaxChannels> is_copy{};  ///< Of the first.
  uint8_t first = 0;
  std::vector<uint8_t> coded;  ///< In coding order.
};

}  // namespace ptm::lossless
