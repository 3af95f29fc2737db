#pragma once

#include "formats/spiht/bands.h"

namespace ptm::spiht::v1 {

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

}  // namespace ptm::spiht::v1
