#include "lib/build/texture_gains.h"

#include "formats/common/convert.h"

namespace ptm {
namespace {

/// `shown` is as large as `truth`, or is its parent, whose pixels then count for all their
/// children.
double squared_error(const Image& truth, const Image& shown, bool alpha_shows) {
  // Of the full range: about how much a surface differs from what is behind it.
  constexpr double kContrast = 0.25;
  const Image a = converted(truth, 4, 8);
  const Image b = converted(shown, 4, 8);
  const uint32_t shift = a.shape == b.shape ? 0 : 1;
  double sum = 0;
  for (uint32_t y = 0; y < a.shape.height; ++y) {
    for (uint32_t x = 0; x < a.shape.width; ++x) {
      const uint8_t* p = a.pixel(x, y);
      const uint8_t* q = b.pixel(std::min(x >> shift, b.shape.width - 1),
                                 std::min(y >> shift, b.shape.height - 1));
      const auto off = [&](int channel) {
        return (p[channel] - q[channel]) * (p[channel] - q[channel]);
      };
      const double colour = (off(0) + off(1) + off(2)) / 3.0;
      sum += alpha_shows ? (colour * p[3] / 255) + (kContrast * kContrast * off(3)) : colour;
    }
  }
  return sum / static_cast<double>(a.shape.pixel_count());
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
  const std::unique_ptr<LevelDecoder> decoder = LevelDecoder::open(file);
  std::vector<scene::TextureLevel> levels = {{layout.level_ends.back()}};
  std::vector<double> errors = errors_of(std::span(truth).first(1));
  MipChain lossy;
  while (levels.size() < truth.size()) {
    const auto level = static_cast<uint32_t>(truth.size() - 1 - levels.size());
    const uint64_t end = layout.level_ends[level];
    if (!layout.lossless) decoder->add(level, file.first(end), lossy);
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
