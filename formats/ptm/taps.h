#pragma once
// Which neighbours a tile's filters look at.

#include <cstdint>
#include <span>
#include <vector>

namespace ptm::lossless {

/// What is known of each block, for each channel.
enum class Field : uint8_t {
  constant,
  parent,
  across,  ///< The parent to the right, less this one.
  down,    ///< This parent, less the one above.
  across_size,
  down_size,
  difference,                  ///< This and the next have one field for each plane.
  magnitude = difference + 3,  ///< Of the prediction's error.
  count = magnitude + 3,
};

constexpr Field operator+(Field first, size_t plane) {
  return static_cast<Field>(static_cast<size_t>(first) + plane);
}

struct Tap {
  Field field;
  uint8_t channel;
  int8_t dx;
  int8_t dy;
};

/// The taps of one channel's three filters. Each plane's taps are a prefix of the list, and the
/// tap after that prefix is the very value that its filter estimates.
struct TapList {
  std::vector<Tap> all;

  /// The first plane's taps are shared by all; each later plane has three more.
  [[nodiscard]] size_t count(size_t plane) const { return all.size() - 7 + (3 * plane); }
};

/// `earlier` are the channels coded before this one, in order.
TapList prediction_taps(uint8_t channel, std::span<const uint8_t> earlier);

/// For the size of the prediction's error.
TapList scale_taps(uint8_t channel, std::span<const uint8_t> earlier);

}  // namespace ptm::lossless
