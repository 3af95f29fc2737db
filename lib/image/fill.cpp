#include "lib/image/fill.h"

#include <glm/vec4.hpp>

namespace ptm {
namespace {

/// One level of a pyramid: for each pixel, the sum of those under it that count, and later their
/// mean.
class Blend {
 public:
  /// Half as large as that.
  Blend(uint32_t width, uint32_t height)
      : width_(divide_up(width, 2U)),
        height_(divide_up(height, 2U)),
        colours_(size_t{width_} * height_, glm::vec4(0)),
        counts_(colours_.size()),
        is_used_(colours_.size()) {}

  // These two take a pixel of the level below.
  void add(uint32_t x, uint32_t y, const glm::vec4& sum, float count, bool is_used) {
    const size_t own = (size_t{y / 2} * width_) + (x / 2);
    colours_[own] += sum;
    counts_[own] += count;
    is_used_[own] |= is_used ? 1 : 0;
  }
  [[nodiscard]] glm::vec4 at(uint32_t x, uint32_t y) const {
    const auto beside = [](uint32_t place, uint32_t count) {
      return place % 2 == 0 ? std::max(place / 2, 1U) - 1 : std::min((place / 2) + 1, count - 1);
    };
    const glm::vec4* near = &colours_[size_t{y / 2} * width_];
    const glm::vec4* far = &colours_[size_t{beside(y, height_)} * width_];
    const uint32_t other = beside(x, width_);
    return ((9.0F * near[x / 2]) + (3.0F * (near[other] + far[x / 2])) + far[other]) / 16.0F;
  }

  /// While levels are kept, all pixels must have counted.
  void fill_gaps(uint32_t levels_kept) {
    if (colours_.size() == 1) {
      colours_[0] /= std::max(counts_[0], 1.0F);
      return;
    }
    Blend half(width_, height_);
    for (uint32_t y = 0, i = 0; y < height_; ++y) {
      for (uint32_t x = 0; x < width_; ++x, ++i) {
        const bool is_gap = levels_kept > 0 && !is_near_used(x, y);
        if (!is_gap || levels_kept > 1) half.add(x, y, colours_[i], counts_[i], is_used_[i] != 0);
        if (is_gap) counts_[i] = 0;
      }
    }
    half.fill_gaps(std::max(levels_kept, 1U) - 1);
    for (uint32_t y = 0, i = 0; y < height_; ++y) {
      for (uint32_t x = 0; x < width_; ++x, ++i)
        colours_[i] = counts_[i] > 0 ? colours_[i] / counts_[i] : half.at(x, y);
    }
  }

 private:
  [[nodiscard]] bool is_near_used(uint32_t x, uint32_t y) const {
    for (uint32_t row = std::max(y, 1U) - 1; row < std::min(y + 2, height_); ++row) {
      for (uint32_t column = std::max(x, 1U) - 1; column < std::min(x + 2, width_); ++column) {
        if (is_used_[(size_t{row} * width_) + column] != 0) return true;
      }
    }
    return false;
  }

  uint32_t width_;
  uint32_t height_;
  std::vector<glm::vec4> colours_;
  std::vector<float> counts_;
  Bytes is_used_;
};

}  // namespace

void fill_unused(Image& image, ByteSpan used, uint32_t levels_kept) {
  if (std::ranges::find(used, 0) == used.end()) return;
  const auto [width, height, channels, bits] = image.shape;
  Blend half(width, height);
  for (uint32_t y = 0, i = 0; y < height; ++y) {
    for (uint32_t x = 0; x < width; ++x, ++i) {
      if (used[i] == 0 && levels_kept == 0) continue;
      glm::vec4 colour(0);
      for (uint32_t c = 0; c < channels; ++c)
        colour[static_cast<int>(c)] = static_cast<float>(image.sample((size_t{i} * channels) + c));
      half.add(x, y, colour, 1, used[i] != 0);
    }
  }
  half.fill_gaps(levels_kept);
  for (uint32_t y = 0, i = 0; y < height; ++y) {
    for (uint32_t x = 0; x < width; ++x, ++i) {
      if (used[i] != 0) continue;
      const glm::uvec4 colour(half.at(x, y) + 0.5F);
      for (uint32_t c = 0; c < channels; ++c)
        image.set_sample((size_t{i} * channels) + c,
                         std::min(colour[static_cast<int>(c)], image.shape.max_value()));
    }
  }
}

}  // namespace ptm
