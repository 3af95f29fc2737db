#pragma once
// Where a wavelet transform's coefficients are, and how they hang together in trees.

#include <vector>

#include "formats/common/image.h"

namespace ptm::spiht {

/// Samples of either depth are scaled to this many bits before the transform.
inline constexpr int kSampleBits = 20;
/// A band's step has this many bits of fraction.
inline constexpr int kStepBits = 24;
/// Maps of coefficients leave this much room around each band.
inline constexpr uint32_t kBorder = 2;

struct Size {
  uint32_t width = 0;
  uint32_t height = 0;

  [[nodiscard]] size_t area() const { return size_t{width} * height; }
};

/// What is left after `depth` transforms. Unlike a mip level, it rounds up.
inline Size size_at(const ImageShape& shape, uint32_t depth) {
  return {((shape.width - 1) >> depth) + 1, ((shape.height - 1) >> depth) + 1};
}

/// How many transforms leave a single coefficient.
inline uint32_t depth_of(const ImageShape& shape) {
  return static_cast<uint32_t>(std::bit_width(std::max(shape.width, shape.height) - 1));
}

/// Bit 0 is set for the high half across, and bit 1 for the high half down.
enum class Orientation : uint8_t { low, across, down, diagonal };

/// Where a band lies in a map of all coefficients.
struct Grid {
  uint32_t origin = 0;
  uint32_t stride = 0;

  [[nodiscard]] uint32_t at(uint32_t x, uint32_t y) const { return origin + (y * stride) + x; }
};

struct Band {
  Size size;
  uint8_t channel = 0;
  uint8_t depth = 0;  ///< The transforms before the one that made it.
  Orientation orientation = Orientation::low;
  uint8_t generations = 0;  ///< Below it: 0, 1, or 2 for two or more.
  uint8_t children = 0;     ///< The band that they are in.
  bool is_root = true;
  Grid grid;
  uint64_t step = 0;  ///< What a magnitude of 1 is worth, so that all bands' errors weigh alike.
};

struct Bands {
  explicit Bands(const ImageShape& shape);

  std::vector<Band> all;  ///< Coarsest first; at most 196.
  size_t map_size = 0;
};

struct Place {
  uint16_t x = 0;
  uint16_t y = 0;
  uint8_t band = 0;
};

/// Mostly 2×2. The last row and column of a band take whatever is left of the band below.
struct Children {
  Children() = default;
  Children(const Bands& bands, const Place& parent) {
    const Band& band = bands.all[parent.band];
    const Size below = bands.all[band.children].size;
    first = {static_cast<uint16_t>(2 * parent.x), static_cast<uint16_t>(2 * parent.y),
             band.children};
    width = parent.x + 1U == band.size.width ? below.width - first.x : 2;
    count = width * (parent.y + 1U == band.size.height ? below.height - first.y : 2);
  }

  Place operator[](uint32_t i) const {
    const uint32_t row = width == 2 ? i / 2 : i / width;
    return {static_cast<uint16_t>(first.x + i - (row * width)),
            static_cast<uint16_t>(first.y + row), first.band};
  }

  Place first;
  uint32_t width = 0;
  uint32_t count = 0;
};

}  // namespace ptm::spiht
