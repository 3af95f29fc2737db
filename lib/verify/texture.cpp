#include "lib/verify/texture.h"

#include <fmt/core.h>

#include "formats/ptm/decode.h"
#include "formats/ptm/pyramid.h"
#include "formats/spiht/decode.h"
#include "formats/texture/texture.h"
#include "lib/base/error.h"
#include "lib/base/parallel.h"
#include "lib/image/compare.h"

namespace ptm {
namespace {

void expect_equal(const Image& source, const Image& decoded) {
  if (const auto difference = first_difference(source, decoded))
    throw Error("differs from its source: " + *difference);
}

void verify_lossless(ByteSpan file, const std::optional<Image>& source) {
  const lossless::Header header = lossless::whole_header(file);
  Image image;
  for (uint32_t level = header.shape.level_count(); level-- > 0;) {
    Image finer = lossless::decode_level(header, level, header.levels[level].range.of(file), &image,
                                         parallel_for);
    if (!image.data.empty() && lossless::halve(finer, parallel_for) != image) {
      throw_corrupt(fmt::format("level {} is not the mean of level {}", level + 1, level));
    }
    image = std::move(finer);
  }
  if (source) expect_equal(*source, image);
}

double verify_lossy(ByteSpan file, const std::optional<Image>& source,
                    const std::optional<UsedSamples>& used) {
  constexpr double kStatedPrecision = 0.011;
  const double stated = spiht::whole_header(file).curve.back().psnr;
  const Image image = spiht::decode(file);
  if (!source) return stated;
  if (source->shape != image.shape) expect_equal(*source, image);
  const double measured = std::min(spiht::kMaxPsnr, psnr(*source, image, used));
  if (measured < stated - kStatedPrecision) {
    throw Error(
        fmt::format("differs from its source: {:.2f} dB, where it was made at {:.2f} dB; {}",
                    measured, stated, first_difference(*source, image).value_or("")));
  }
  return measured;
}

}  // namespace

bool is_partial_texture(ByteSpan file) {
  return spiht::kFormat.matches(file) && spiht::whole_header(file).coding.is_partial;
}

TextureCheck verify_texture(ByteSpan file, const std::optional<Image>& source,
                            const std::optional<UsedSamples>& used) {
  const TextureLayout layout = texture_layout(file);
  read_container(layout.format, file);
  if (!layout.lossless) return {layout.shape, verify_lossy(file, source, used)};
  verify_lossless(file, source);
  return {layout.shape};
}

}  // namespace ptm
