#include "formats/spiht/significant.h"

#include <numeric>

namespace ptm::spiht {

SparsePlanes::SparsePlanes(const BlockList<Significant>& coefficients, const Bands& bands,
                           const ImageShape& shape, uint32_t level)
    : shape_(shape), level_(level) {
  for (uint32_t depth = level; depth <= depth_of(shape); ++depth)
    first_rows_.push_back(first_rows_.back() + size_at(shape, depth).height);
  struct Corner {
    size_t row;
    uint32_t column;
  };
  std::vector<Corner> corners;
  corners.reserve(bands.all.size());
  for (const Band& band : bands.all) {
    const auto [column, row] = corner_of(band.orientation, size_at(shape, band.depth));
    corners.push_back({band.depth < level ? 0 : first_row(band.channel, band.depth) + row, column});
  }
  const auto for_each = [&](const auto& visit) {
    for (size_t i = 0; i < coefficients.size(); ++i) {
      const Significant& own = coefficients[i];
      if (bands.all[own.place.band].depth >= level)
        visit(own, corners[own.place.band].row + (size_t{2} * own.place.y));
    }
  };
  row_starts_.resize((shape.channels * first_rows_.back()) + 1);
  for_each([&](const Significant&, size_t row) { ++row_starts_[row]; });
  std::partial_sum(row_starts_.begin(), row_starts_.end(), row_starts_.begin());
  values_.resize(row_starts_.back());
  for_each([&](const Significant& own, size_t row) {
    const uint64_t size = (own.estimate() * bands.all[own.place.band].step) >>
                          (kStepBits + Significant::kEstimateBits);
    values_[--row_starts_[row]] = {
        static_cast<int32_t>(own.negative ? 0 - size : size),
        static_cast<uint16_t>(corners[own.place.band].column + own.place.x)};
  });
}

/// One channel of the mip level, row by row. No plane is ever whole, so all stays in the cache.
class SparsePlanes::Rows {
 public:
  Rows(const SparsePlanes& planes, size_t channel)
      : level_(planes.level_), size_(size_at(planes.shape_, level_)), shifted_({size_.width, 1}) {
    for (uint32_t depth = depth_of(planes.shape_) + 1; depth-- > level_;) {
      const auto fill = [&planes, first = planes.first_row(channel, depth)](size_t y,
                                                                            int32_t* row) {
        for (uint32_t i = planes.row_starts_[first + y]; i < planes.row_starts_[first + y + 1]; ++i)
          row[planes.values_[i].column] = planes.values_[i].value;
      };
      finest_ =
          std::make_unique<Synthesis>(size_at(planes.shape_, depth), std::move(finest_), fill);
    }
  }

  /// A coefficient lies on the first of the samples that it stands for, and a mip level's texel in
  /// their middle, nearly half a step on.
  const int32_t* row(size_t y) {
    const int32_t* own = finest_->row(y);
    if (level_ == 0) return own;
    const int64_t share = (int64_t{1} << level_) - 1;
    const auto moved = [&](int32_t from, int32_t towards) {
      return static_cast<int32_t>(from + (((int64_t{towards} - from) * share) >> (level_ + 1)));
    };
    const int32_t* below = finest_->row(std::min<size_t>(y + 1, size_.height - 1));
    int32_t* row = shifted_.row(0);
    for (size_t x = 0; x < size_.width; ++x) row[x] = moved(own[x], below[x]);
    for (size_t x = 0; x + 1 < size_.width; ++x) row[x] = moved(row[x], row[x + 1]);
    return row;
  }

 private:
  uint32_t level_;
  Size size_;
  std::unique_ptr<Synthesis> finest_;
  Plane shifted_;
};

Image SparsePlanes::image(const Colours& colours) const {
  std::vector<std::unique_ptr<Rows>> channels(shape_.channels);
  for (size_t c = 0; c < channels.size(); ++c) channels[c] = std::make_unique<Rows>(*this, c);
  return image_of([&](size_t channel, size_t y) { return channels[channel]->row(y); }, colours,
                  shape_.level(level_));
}

}  // namespace ptm::spiht
