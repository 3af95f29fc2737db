#include "lib/pack/transcode.h"

#include <cmath>

#include "formats/ptm/encode.h"
#include "formats/spiht/encode.h"
#include "lib/base/parallel.h"
#include "lib/image/read.h"

namespace ptm {
namespace {

/// The usual quality, but for where the image has something in it: errors gather there, and an
/// empty background would otherwise make up for them.
double psnr_for(const Image& image) {
  constexpr uint32_t kBlock = 8;
  constexpr double kLeastShare = 0.01;
  const ImageShape& shape = image.shape;
  const uint32_t columns = divide_up(shape.width, kBlock);
  std::vector<bool> busy(size_t{columns} * divide_up(shape.height, kBlock));
  for (uint32_t y = 0; y < shape.height; ++y) {
    for (uint32_t x = 0; x < shape.width; ++x) {
      auto block = busy[(size_t{y / kBlock} * columns) + (x / kBlock)];
      if (!block)
        block = std::memcmp(image.pixel(x, y), image.pixel(x - (x % kBlock), y - (y % kBlock)),
                            shape.pixel_size()) != 0;
    }
  }
  const double share =
      static_cast<double>(std::ranges::count(busy, true)) / static_cast<double>(busy.size());
  return spiht::kDefaultPsnr - (10 * std::log10(std::max(share, kLeastShare)));
}

}  // namespace

Bytes transcode_texture(const Image& image, ByteSpan source, bool raw_bits, double extra_psnr) {
  constexpr double kLooksAlike = 32;
  const double psnr = psnr_for(image) + extra_psnr;
  spiht::Encoded lossy = spiht::encode(image, {psnr, source.size(), raw_bits});
  const bool fits = lossy.file.size() <= source.size();
  if (fits && (lossy.psnr >= psnr || is_lossy_image(source))) return std::move(lossy.file);
  Bytes exact = lossless::encode(image, {.effort = lossless::kMaxEffort}, parallel_for);
  if (exact.size() <= source.size()) return exact;
  if (fits && lossy.psnr >= kLooksAlike) return std::move(lossy.file);
  lossy = spiht::encode(image, {.psnr = spiht::kDefaultPsnr, .raw_bits = raw_bits});
  return exact.size() <= lossy.file.size() ? exact : lossy.file;
}

}  // namespace ptm
