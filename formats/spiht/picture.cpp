#include "formats/spiht/picture.h"

#include "formats/ptm/kernels.h"

namespace ptm::spiht {

PixelRows::PixelRows(const Coding& coding, uint32_t level, BandRows bands)
    : colours_(coding.colours),
      level_(level),
      shape_(coding.shape.level(level)),
      size_(size_at(coding.shape, level)),
      bands_(coding.shape),
      band_rows_(std::move(bands)),
      components_(shape_.channels),
      stride_(round_up<size_t>(size_.width, lossless::kVectorLanes)),
      moved_(stride_ * shape_.channels),
      mixed_(stride_ * shape_.channels) {
  for (size_t c = 0; c < shape_.channels; ++c) {
    for (uint32_t depth = depth_of(coding.shape) + 1; depth-- > level;) {
      const auto fill = [this, c, depth](Orientation orientation, uint32_t y, int32_t* row) {
        band_rows_(bands_.find(c, depth, orientation), y, row);
      };
      components_[c] = std::make_unique<Synthesis>(size_at(coding.shape, depth),
                                                   std::move(components_[c]), fill);
    }
  }
}

/// A coefficient lies on the first of the samples that it stands for, and a mip level's texel in
/// their middle, nearly half a step on.
const int32_t* PixelRows::samples(size_t component) {
  const int32_t* own = components_[component]->row(y_);
  if (level_ == 0) return own;
  const int64_t share = (int64_t{1} << level_) - 1;
  const auto moved = [&](int32_t from, int32_t towards) {
    return static_cast<int32_t>(from + (((int64_t{towards} - from) * share) >> (level_ + 1)));
  };
  const int32_t* below = components_[component]->row(std::min<size_t>(y_ + 1, size_.height - 1));
  int32_t* row = &moved_[component * stride_];
  for (size_t x = 0; x < size_.width; ++x) row[x] = moved(own[x], below[x]);
  for (size_t x = 0; x + 1 < size_.width; ++x) row[x] = moved(row[x], row[x + 1]);
  return row;
}

template <class Lane>
void PixelRows::mix(uint8_t* pixels) {
  const int shift = kSampleBits - static_cast<int>(shape_.bits) + Colours::kWeightBits;
  std::array<const int32_t*, kMaxChannels> components{};
  for (size_t c = 0; c < shape_.channels; ++c) components[c] = samples(c);
  lossless::ChannelRows<Lane> rows{};
  for (size_t c = 0; c < shape_.channels; ++c) {
    const int32_t* own = components[c];
    Mix mix{{own, own, own},
            {1 << Colours::kWeightBits},
            (colours_.means[c] << shift) + (1 << (shift - 1)),
            shift};
    for (size_t i = 0; i < 3 && c < 3 && shape_.channels >= 3; ++i) {
      mix.rows[i] = components[i];
      mix.weights[i] = int32_t{colours_.weights[c][i]};
    }
    rows[c] = reinterpret_cast<Lane*>(&mixed_[c * stride_]);
    kernels_for<Lane>().mix(mix, shape_.width, rows[c]);
  }
  if (colours_.unit_normals) kernels_for<Lane>().find_z(rows[0], rows[1], shape_.width, rows[2]);
  lossless::pack(rows, shape_.width, shape_.channels, pixels);
}

void PixelRows::next(uint8_t* pixels) {
  lossless::with_lane(shape_, [&]<class Lane>(Lane) { mix<Lane>(pixels); });
  ++y_;
}

Image PixelRows::image() {
  Image image = Image::blank(shape_);
  for (size_t y = 0; y < shape_.height; ++y) next(image.pixel(0, y));
  return image;
}

}  // namespace ptm::spiht
