#include "lib/build/texture_gains.h"

#include <utility>

#include "formats/common/convert.h"
#include "formats/spiht/decode.h"

namespace ptm {
namespace {

Bytes rgba_row(const Image& image, uint32_t y) {
  const auto [width, height, channels, bits] = image.shape;
  const ByteSpan row(image.pixel(0, y), image.shape.row_size());
  return converted({{width, 1, channels, bits}, to_bytes(row)}, 4, 8).data;
}

/// `shown` is as large as `truth`, or is its parent, whose pixels then count for all their
/// children.
double squared_error(const Image& truth, const Image& shown, bool alpha_shows) {
  // Of the full range: about how much a surface differs from what is behind it.
  constexpr double kContrast = 0.25;
  const uint32_t shift = truth.shape == shown.shape ? 0 : 1;
  const uint32_t last = shown.shape.width - 1;
  uint64_t colours = 0;
  uint64_t alphas = 0;
  for (uint32_t y = 0; y < truth.shape.height; ++y) {
    const Bytes a = rgba_row(truth, y);
    const Bytes b = rgba_row(shown, std::min(y >> shift, shown.shape.height - 1));
    for (uint32_t x = 0; x < truth.shape.width; ++x) {
      const uint8_t* p = &a[size_t{4} * x];
      const uint8_t* q = &b[size_t{4} * std::min(x >> shift, last)];
      const auto off = [&](int channel) {
        return static_cast<uint32_t>((p[channel] - q[channel]) * (p[channel] - q[channel]));
      };
      colours += uint64_t{off(0) + off(1) + off(2)} * (alpha_shows ? p[3] : UINT8_MAX);
      if (alpha_shows) alphas += off(3);
    }
  }
  return ((static_cast<double>(colours) / (3 * UINT8_MAX)) +
          (kContrast * kContrast * static_cast<double>(alphas))) /
         static_cast<double>(truth.shape.pixel_count());
}

uint8_t byte_code(double steps) {
  return static_cast<uint8_t>(std::clamp(std::round(steps), 0.0, 255.0));
}

/// From the errors before and after it, at each size from the smallest.
scene::TextureLevel level_with(uint64_t end, std::span<const double> before,
                               std::span<const double> after) {
  using scene::TextureLevel;
  const double gain =
      std::max(before.back() - after.back(), std::exp2(TextureLevel::kLeastGainOctaves));
  double reach = -1;
  for (size_t i = 0; i < before.size(); ++i)
    reach += std::clamp((before[i] - after[i]) / gain, 0.0, 1.0);
  return {end,
          byte_code(TextureLevel::kGainSteps * (std::log2(gain) - TextureLevel::kLeastGainOctaves)),
          byte_code(TextureLevel::kReachSteps * reach)};
}

}  // namespace

std::vector<scene::TextureLevel> measure_levels(ByteSpan file, const MipChain& truth,
                                                bool alpha_shows) {
  const TextureLayout layout = texture_layout(file);
  std::vector<double> details(truth.size());
  for (size_t i = 1; i < truth.size(); ++i)
    details[i] = squared_error(*truth[i], *truth[i - 1], alpha_shows);
  const auto errors_of = [&](std::span<const std::shared_ptr<const Image>> shown) {
    std::vector<double> errors(truth.size());
    for (size_t i = 0; i < truth.size(); ++i) {
      if (i >= shown.size()) errors[i] = errors[i - 1] + details[i];
      if (i < shown.size() && shown[i] != truth[i])
        errors[i] = squared_error(*truth[i], *shown[i], alpha_shows);
    }
    return errors;
  };
  std::vector<scene::TextureLevel> levels = {{layout.level_ends.back()}};
  std::vector<double> errors = errors_of(std::span(truth).first(1));
  const spiht::Header header = layout.lossless ? spiht::Header() : spiht::whole_header(file);
  const auto decoder = layout.lossless ? nullptr : spiht::Decoder::open(header.coding);
  uint64_t fed = layout.lossless ? 0 : header.pieces.front().range.begin;
  MipChain lossy;
  while (levels.size() < truth.size()) {
    const auto level = static_cast<uint32_t>(truth.size() - 1 - levels.size());
    const uint64_t end = layout.level_ends[level];
    if (decoder) {
      decoder->feed(ByteRange{std::exchange(fed, end), end}.of(file));
      lossy.clear();
      lossy = mip_chain(decoder->image(lossy_level_shown(layout.shape, level, end)));
    }
    std::vector<double> after =
        errors_of(layout.lossless ? std::span(truth).first(levels.size() + 1) : lossy);
    levels.push_back(level_with(end, errors, after));
    errors = std::move(after);
  }
  return levels;
}

std::array<uint8_t, 4> mean_colour(const MipChain& truth) {
  const Bytes mean = converted(*truth.front(), 4, 8).data;
  return {mean[0], mean[1], mean[2], mean[3]};
}

}  // namespace ptm
