#include "lib/quality/texture_errors.h"

#include <cmath>

#include "formats/common/convert.h"
#include "formats/ptm/pyramid.h"
#include "formats/spiht/header.h"
#include "formats/texture/texture.h"
#include "lib/base/parallel.h"

namespace ptm {
namespace {

/// What is lost in going from a level to the one above it.
double detail_in(const Image& level, const Image& parent) {
  uint64_t squares = 0;
  for (uint32_t y = 0; y < level.shape.height; ++y) {
    for (uint32_t x = 0; x < level.shape.width; ++x) {
      const size_t above = parent.index(std::min(x / 2, parent.shape.width - 1),
                                        std::min(y / 2, parent.shape.height - 1), 0);
      for (size_t c = 0; c < level.shape.channels; ++c) {
        const int64_t error =
            int64_t{level.sample(level.index(x, y, c))} - parent.sample(above + c);
        squares += static_cast<uint64_t>(error * error);
      }
    }
  }
  return static_cast<double>(squares) / static_cast<double>(level.shape.sample_count()) /
         std::pow(level.shape.max_value(), 2);
}

}  // namespace

uint64_t RatedTexture::usable(uint64_t bytes) const {
  if (!lossless) return std::min(bytes, file.size());
  return std::ranges::upper_bound(errors, bytes, {}, &ErrorSample::bytes)[-1].bytes;
}

RatedTexture rate_texture(const Image& source, Bytes file) {
  const TextureLayout layout = texture_layout(file);
  RatedTexture rated{std::move(file), source.shape, {}, layout.lossless};
  // The details of different levels are orthogonal, so their errors add.
  double lost = 0;
  Image smallest;
  for (const uint64_t end : layout.level_ends) {
    rated.errors.insert(rated.errors.begin(), {end, lost});
    const Image& level = smallest.data.empty() ? source : smallest;
    Image parent = level.shape.pixel_count() > 1 ? lossless::halve(level, parallel_for) : level;
    lost += detail_in(level, parent);
    smallest = std::move(parent);
  }
  copy_bytes(converted(smallest, 4, 8).data, rated.mean.data());
  if (!layout.lossless) {
    rated.errors.clear();
    for (const auto [end, psnr] : spiht::whole_header(rated.file).curve)
      rated.errors.push_back({end, std::pow(10, -psnr / 10)});
  }
  rated.errors.insert(rated.errors.begin(), {0, lost});
  return rated;
}

}  // namespace ptm
