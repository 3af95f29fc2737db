#pragma once
// What a predicted tile says about itself, ahead of its samples.

#include "formats/common/bits.h"
#include "formats/ptm/kernels.h"
#include "formats/ptm/taps.h"

namespace ptm::lossless {

enum class ChannelKind : uint8_t {
  coded,
  flat,  ///< All differences are zero.
  copy,  ///< The differences are those of a coded channel.
};

struct ChannelPlan {
  ChannelKind kind = ChannelKind::coded;
  uint8_t source = 0;  ///< For a copy.
};

/// Weights are multiples of 2^step_bits, in units of 2^-kWeightBits.
struct Filter {
  uint8_t step_bits = 0;
  std::vector<int16_t> weights;
};

using PlaneFilters = std::array<Filter, kPlanes>;

struct CodedChannel {
  uint8_t channel = 0;
  TapList prediction_taps;
  TapList scale_taps;
  PlaneFilters predictions;
  PlaneFilters scales;
};

struct TileModel {
  bool has_repeats = false;
  std::vector<ChannelPlan> plans;   ///< By channel.
  std::vector<CodedChannel> coded;  ///< In coding order.

  /// Each coded channel has a set of tables, and the choices of repeats have the last.
  [[nodiscard]] uint32_t table_sets() const { return repeat_set() + (has_repeats ? 1 : 0); }
  [[nodiscard]] uint32_t repeat_set() const { return static_cast<uint32_t>(coded.size()); }
};

/// Green goes first: it predicts red and blue best.
std::vector<uint8_t> coding_order(size_t channels);

/// A model with taps for its coded channels, and no weights yet.
TileModel model_for(std::vector<ChannelPlan> plans, bool has_repeats);

void write_model(BitWriter& bits, const TileModel& model);
TileModel read_model(BitReader& bits, size_t channels);

}  // namespace ptm::lossless
