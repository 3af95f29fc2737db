#include "lib/quality/texture_errors.h"

#include <cmath>

#include "formats/common/convert.h"
#include "formats/ptm/pyramid.h"
#include "formats/spiht/decode.h"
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

RatedTexture rate_lossless(const Image& source, Bytes file, const Exposure& exposure) {
  const TextureLayout layout = texture_layout(file);
  RatedTexture rated{std::move(file), source.shape, {}, true};
  // The details of different levels are orthogonal, so their errors add.
  double lost = 0;
  double shown = 0;
  Image smallest;
  for (uint32_t depth = 0; const uint64_t end : layout.level_ends) {
    rated.errors.insert(rated.errors.begin(), {end, lost});
    rated.shown.insert(rated.shown.begin(), {end, shown});
    const Image& level = smallest.data.empty() ? source : smallest;
    Image parent = level.shape.pixel_count() > 1 ? lossless::halve(level, parallel_for) : level;
    const double detail = detail_in(level, parent);
    lost += detail;
    shown += detail * exposure.gain() * exposure.share_at(depth++);
    smallest = std::move(parent);
  }
  copy_bytes(converted(smallest, 4, 8).data, rated.mean.data());
  rated.errors.insert(rated.errors.begin(), {0, lost});
  rated.shown.insert(rated.shown.begin(), {0, shown});
  return rated;
}

RatedTexture rate_lossy(spiht::Encoded encoded, const Exposure& exposure) {
  const spiht::Header header = spiht::whole_header(encoded.file);
  RatedTexture rated{std::move(encoded.file), header.coding.shape};
  const Image mean = spiht::Decoder::open(header.coding)->image(rated.shape.level_count() - 1);
  copy_bytes(converted(mean, 4, 8).data, rated.mean.data());
  rated.errors.push_back({0, std::pow(10, -encoded.first_psnr / 10)});
  for (const auto [end, psnr] : header.curve)
    rated.errors.push_back({end, std::pow(10, -psnr / 10)});
  for (const auto [end, error] : encoded.losses) {
    if (exposure.gain() > 0) rated.shown.push_back({end, error});
  }
  return rated;
}

}  // namespace ptm
