#include "formats/spiht/bands.h"

namespace ptm::spiht {
namespace {

/// In 1/65536: what undoes the gain of a whole transform along one side, and of its two halves.
constexpr uint64_t kPerSplit = 46341;
constexpr uint64_t kLowHalf = 57007;
constexpr uint64_t kHighHalf = 75340;
constexpr uint64_t kFinestStep = (uint64_t{1} << (kSampleBits + kStepBits)) / kStepsInFullScale;

Band band_of(const ImageShape& shape, uint32_t depth, Orientation orientation) {
  Band band{.depth = static_cast<uint8_t>(depth), .orientation = orientation, .step = kFinestStep};
  const auto side = [&](uint32_t Size::* length, bool high) {
    for (uint32_t earlier = 0; earlier <= depth; ++earlier) {
      if (size_at(shape, earlier).*length == 1) break;
      const uint64_t own = high ? kHighHalf : kLowHalf;
      band.step = (band.step * (earlier < depth ? kPerSplit : own)) >> 16;
    }
    const uint32_t whole = size_at(shape, depth).*length;
    band.size.*length = high ? whole / 2 : (whole + 1) / 2;
  };
  side(&Size::width, (static_cast<int>(orientation) & 1) != 0);
  side(&Size::height, (static_cast<int>(orientation) & 2) != 0);
  return band;
}

Grid make_room(Size size, size_t& map_size) {
  const uint32_t stride = size.width + kBorder;
  const Grid grid{static_cast<uint32_t>(map_size) + (kBorder * stride) + kBorder, stride};
  map_size += (size_t{stride} * (size.height + (2 * kBorder))) + (2 * size_t{kBorder});
  return grid;
}

void link_to_ancestors(std::vector<Band>& bands, size_t index) {
  Band& band = bands[index];
  for (Band& other : std::span(bands).first(index)) {
    if (other.channel != band.channel || other.orientation != band.orientation) continue;
    other.generations = other.depth == band.depth + 1 ? 1 : 2;
    if (other.generations == 1) {
      other.children = static_cast<uint8_t>(index);
      band.parent = static_cast<uint8_t>(&other - bands.data());
      band.is_root = false;
    }
  }
}

}  // namespace

Bands::Bands(const ImageShape& shape) {
  const auto add = [&](Band band) {
    first_[band.depth][static_cast<size_t>(band.orientation)] = static_cast<uint8_t>(all.size());
    for (; band.size.area() > 0 && band.channel < shape.channels; ++band.channel) {
      band.grid = make_room(band.size, map_size);
      band.blocks = blocks_at(shape, band.depth);
      band.block_grid = make_room(band.blocks, block_map_size);
      all.push_back(band);
      link_to_ancestors(all, all.size() - 1);
    }
  };
  add(band_of(shape, depth_of(shape), Orientation::low));
  for (uint32_t depth = depth_of(shape); depth-- > 0;) {
    for (const Orientation orientation :
         {Orientation::across, Orientation::down, Orientation::diagonal}) {
      add(band_of(shape, depth, orientation));
    }
  }
}

}  // namespace ptm::spiht
