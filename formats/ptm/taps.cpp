#include "formats/ptm/taps.h"

#include <initializer_list>

#include "formats/ptm/kernels.h"

namespace ptm::lossless {
namespace {

struct Offset {
  int8_t dx;
  int8_t dy;
};
using Offsets = std::initializer_list<Offset>;

void add(TapList& taps, Field field, uint8_t channel, Offsets offsets) {
  for (const auto [dx, dy] : offsets) taps.all.push_back({field, channel, dx, dy});
}

void add_planes(TapList& taps, Field first, uint8_t channel, Offsets offsets) {
  for (size_t plane = 0; plane < kPlanes; ++plane) add(taps, first + plane, channel, offsets);
}

/// The seven taps that end each list.
void add_own_row(TapList& taps, Field first, uint8_t channel) {
  add_planes(taps, first, channel, {{0, 0}, {-1, 0}, {1, 0}});
  taps.all.resize(taps.all.size() - 2);
}

}  // namespace

TapList prediction_taps(uint8_t channel, std::span<const uint8_t> earlier) {
  TapList taps;
  add(taps, Field::across, channel, {{-1, 0}, {0, 0}, {-2, 0}, {1, 0}, {-1, 1}, {0, 1}});
  add(taps, Field::down, channel, {{0, 0}, {0, 1}, {0, -1}, {0, 2}});
  add_planes(taps, Field::difference, channel, {{0, -1}});
  for (const uint8_t other : earlier) {
    add_planes(taps, Field::difference, other, {{0, 0}, {0, -1}, {-1, 0}, {1, 0}});
    add(taps, Field::across, other, {{-1, 0}, {0, 0}});
    add(taps, Field::down, other, {{0, 0}, {0, 1}});
  }
  add(taps, Field::constant, 0, {{0, 0}});
  add_own_row(taps, Field::difference, channel);
  return taps;
}

TapList scale_taps(uint8_t channel, std::span<const uint8_t> earlier) {
  TapList taps;
  add(taps, Field::constant, 0, {{0, 0}});
  add(taps, Field::across_size, channel, {{-1, 0}, {0, 0}});
  add(taps, Field::down_size, channel, {{0, 0}, {0, 1}});
  add_planes(taps, Field::magnitude, channel, {{0, -1}, {-1, -1}, {1, -1}});
  for (const uint8_t other : earlier) add_planes(taps, Field::magnitude, other, {{0, 0}});
  add_own_row(taps, Field::magnitude, channel);
  return taps;
}

}  // namespace ptm::lossless
