#pragma once

#include <vector>

#include "formats/ptm/kernels.h"

namespace ptm::lossless {

/// The two rows of pixels that make a row of blocks, one channel apart from the next.
template <class Lane>
class PixelRows {
 public:
  explicit PixelRows(size_t blocks) : blocks_(blocks), lanes_(2 * size_t{kMaxChannels} * stride()) {
    for (size_t channel = 0; channel < kMaxChannels; ++channel) {
      top[channel] = &lanes_[2 * channel * stride()];
      bottom[channel] = top[channel] + stride();
    }
  }
  PixelRows(const PixelRows&) = delete;
  PixelRows& operator=(const PixelRows&) = delete;

  /// `x` and `y` count blocks.
  void load(const Image& image, size_t x, size_t y) {
    simd_.unpack(image.pixel(2 * x, 2 * y), 2 * blocks_, image.shape.channels, top);
    simd_.unpack(image.pixel(2 * x, (2 * y) + 1), 2 * blocks_, image.shape.channels, bottom);
  }
  void store(Image& image, size_t x, size_t y) const {
    simd_.pack(top, 2 * blocks_, image.shape.channels, image.pixel(2 * x, 2 * y));
    simd_.pack(bottom, 2 * blocks_, image.shape.channels, image.pixel(2 * x, (2 * y) + 1));
  }

  ChannelRows<Lane> top{};
  ChannelRows<Lane> bottom{};

 private:
  [[nodiscard]] size_t stride() const { return 2 * round_up(blocks_, kVectorLanes); }

  const Kernels<Lane>& simd_ = kernels<Lane>();
  size_t blocks_;
  std::vector<Lane> lanes_;
};

}  // namespace ptm::lossless
