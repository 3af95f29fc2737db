#include "lib/image/compare.h"

#include <fmt/core.h>

#include <array>

namespace ptm {

std::string describe(const ImageShape& shape) {
  constexpr std::array kLayouts = {"grey", "grey and alpha", "RGB", "RGBA"};
  return fmt::format("{}x{}, {}, {} bits", shape.width, shape.height,
                     kLayouts.at(shape.channels - 1), shape.bits);
}

std::optional<std::string> first_difference(const Image& expected, const Image& actual) {
  const ImageShape& shape = expected.shape;
  if (shape != actual.shape) {
    return fmt::format("it is {}, but the source is {}", describe(actual.shape), describe(shape));
  }
  if (expected.data == actual.data) return std::nullopt;
  const auto byte = std::ranges::mismatch(expected.data, actual.data).in1 - expected.data.begin();
  const size_t i = static_cast<size_t>(byte) / shape.sample_size();
  const size_t pixel = i / shape.channels;
  return fmt::format("pixel ({}, {}) channel {} is {}, but {} in the source", pixel % shape.width,
                     pixel / shape.width, i % shape.channels, actual.sample(i), expected.sample(i));
}

}  // namespace ptm
