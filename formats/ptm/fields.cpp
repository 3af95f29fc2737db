#include "formats/ptm/fields.h"

namespace ptm::lossless {
namespace {

constexpr size_t kRecentRows = 4;
constexpr int kConstant = 2;

}  // namespace

template <class Lane>
Fields<Lane>::Fields(const Image& parent, const Tile& tile, Keep keep)
    : parent_(parent),
      tile_(tile),
      stride_(round_up<size_t>(tile.width, kVectorLanes) + (2 * kVectorLanes)),
      row_size_(stride_ * parent.shape.channels * static_cast<size_t>(Field::count)),
      row_mask_(keep == Keep::all_rows ? SIZE_MAX : kRecentRows - 1) {
  const size_t rows = keep == Keep::all_rows ? tile.height + (2 * kReach) + 1 : kRecentRows;
  lanes_ = Scratch<Lane>(rows * row_size_);
  std::fill_n(lanes_.data(), rows * row_size_, Lane{0});
  for (size_t y = 0; y < rows; ++y) {
    std::fill_n(&lanes_[(y * row_size_) + offset(Field::constant, 0)], tile.width,
                Lane{kConstant << kFractionBits<Lane>});
  }
  for (int y = -kReach; y < kReach; ++y) load_parent(y);
}

template <class Lane>
PlaneRows<Lane> Fields<Lane>::differences(size_t channel, int y) const {
  return {row(Field::difference, channel, y), row(Field::difference + 1, channel, y),
          row(Field::difference + 2, channel, y)};
}

template <class Lane>
ResidualRows<Lane> Fields<Lane>::residuals(size_t channel, size_t plane, int y) const {
  return {row(Field::difference + plane, channel, y), row(Field::magnitude + plane, channel, y)};
}

template <class Lane>
void Fields<Lane>::load_blocks(const Image& level, int y, PixelRows<Lane>& pixels) {
  advance_to(y);
  pixels.load(level, tile_.x, tile_.y + static_cast<size_t>(y));
  for (size_t channel = 0; channel < level.shape.channels; ++channel) {
    simd_.split(pixels.top[channel], pixels.bottom[channel], tile_.width, differences(channel, y));
  }
}

template <class Lane>
void Fields<Lane>::load_parent(int y) {
  const ImageShape& shape = parent_.shape;
  const auto source_y = static_cast<size_t>(
      std::clamp(static_cast<int>(tile_.y) + y, 0, static_cast<int>(shape.height) - 1));
  const uint32_t left = std::min<uint32_t>(kReach, tile_.x);
  const uint32_t length = std::min(tile_.width + kReach, shape.width - tile_.x);
  ChannelRows<Lane> rows{};
  for (size_t channel = 0; channel < shape.channels; ++channel) {
    rows[channel] = row(Field::parent, channel, y) - left;
  }
  simd_.unpack(parent_.pixel(tile_.x - left, source_y), left + length, shape.channels, rows);

  for (size_t channel = 0; channel < shape.channels; ++channel) {
    const auto from_left = [&](Field field, int at) { return row(field, channel, at) - kReach; };
    Lane* samples = row(Field::parent, channel, y);
    std::fill(samples - kReach, rows[channel], rows[channel][0]);
    std::fill(samples + length, samples + tile_.width + kReach, samples[length - 1]);
    simd_.gradients(from_left(Field::parent, y), from_left(Field::parent, y - 1),
                    tile_.width + (2 * kReach),
                    {from_left(Field::across, y), from_left(Field::down, y),
                     from_left(Field::across_size, y), from_left(Field::down_size, y)});
  }
}

template <class Lane>
Terms Fields<Lane>::terms(const TapList& taps, const PlaneFilters& filters) const {
  Terms terms;
  terms.shared.reserve(taps.count(0));
  for (size_t i = 0; i < taps.count(kPlanes - 1); ++i) {
    Term term = this->term(taps.all[i]);
    for (size_t plane = 0; plane < kPlanes; ++plane) {
      if (i < taps.count(plane))
        term.weights[plane] = spread_weight<Lane>(filters[plane].weights[i]);
    }
    if (i >= taps.count(0)) {
      terms.own_row.push_back(term);
    } else if (term.weights != Term().weights) {
      terms.shared.push_back(term);
    }
  }
  return terms;
}

template <class Lane>
void Fields<Lane>::start_sums(const Terms& terms, int y, PlaneSums<Lane>& sums) const {
  simd_.filter(rows_around(y), terms.shared, tile_.width,
               {sums[0].data(), sums[1].data(), sums[2].data()});
}

template <class Lane>
Lane* Fields<Lane>::finish_sums(const Terms& terms, size_t plane, int y,
                                PlaneSums<Lane>& sums) const {
  simd_.add_terms(rows_around(y), std::span(terms.own_row).first(3 * plane), plane, tile_.width,
                  sums[plane].data());
  return sums[plane].data();
}

template class Fields<int16_t>;
template class Fields<int32_t>;

}  // namespace ptm::lossless
