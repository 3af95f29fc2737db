#include "formats/common/image.h"

#include <fmt/core.h>

#include <cmath>

#include "formats/common/pages.h"

namespace ptm {
namespace {

/// In blocks of a fixed size, which compilers turn into vector code.
uint64_t squared_error_of_bytes(ByteSpan a, ByteSpan b) {
  constexpr size_t kBlock = 256;
  const auto squared = [&](size_t i) {
    return static_cast<uint32_t>((a[i] - b[i]) * (a[i] - b[i]));
  };
  uint64_t sum = 0;
  size_t at = 0;
  for (; at + kBlock <= a.size(); at += kBlock) {
    uint32_t block = 0;
    for (size_t i = 0; i < kBlock; ++i) block += squared(at + i);
    sum += block;
  }
  for (; at < a.size(); ++at) sum += squared(at);
  return sum;
}

}  // namespace

void check_shape(const ImageShape& shape) {
  expect(shape.width > 0 && shape.height > 0, "the image has no pixels");
  expect(shape.channels >= 1 && shape.channels <= kMaxChannels, "an image has 1 to 4 channels");
  expect(shape.bits == 8 || shape.bits == 16, "a sample has 8 or 16 bits");
  if (std::max(shape.width, shape.height) > kMaxImageSide ||
      shape.pixel_count() > kMaxImagePixels) {
    throw_unsupported(fmt::format("{}x{} is past the limit of {} a side and {} pixels", shape.width,
                                  shape.height, kMaxImageSide, kMaxImagePixels));
  }
}

uint64_t least_file_size(const ImageShape& shape) {
  constexpr uint64_t kFreePixels = uint64_t{1} << 26;
  constexpr uint64_t kPixelsForAByte = 4096;
  return (std::max(shape.pixel_count(), kFreePixels) - kFreePixels) / kPixelsForAByte;
}

void check_file_size(const ImageShape& shape, uint64_t size) {
  if (size >= least_file_size(shape)) return;
  throw_corrupt(
      fmt::format("{} bytes are too few for {}x{} pixels", size, shape.width, shape.height));
}

void check_level(const ImageShape& shape, uint32_t level) {
  if (level < shape.level_count()) return;
  throw std::out_of_range(
      fmt::format("has levels 0 to {}, not {}", shape.level_count() - 1, level));
}

void write_shape(ByteWriter& writer, const ImageShape& shape) {
  for (const uint32_t field : {shape.width, shape.height, shape.channels, shape.bits}) {
    writer.varint(field);
  }
}

ImageShape read_shape(ByteReader& reader) {
  ImageShape shape;
  for (uint32_t* field : {&shape.width, &shape.height, &shape.channels, &shape.bits}) {
    *field = reader.varint_below(UINT32_MAX);
  }
  check_shape(shape);
  return shape;
}

Image Image::blank(const ImageShape& shape, ForEach for_each) {
  check_shape(shape);
  return {shape, zeroed_bytes(checked_size(shape.byte_size()), for_each)};
}

double psnr(const Image& a, const Image& b) {
  if (a.shape != b.shape)
    throw std::invalid_argument("images of different shapes cannot be compared");
  uint64_t squares = a.shape.bits == 8 ? squared_error_of_bytes(a.data, b.data) : 0;
  for (size_t i = 0; a.shape.bits == 16 && i < a.shape.sample_count(); ++i) {
    const int64_t error = int64_t{a.sample(i)} - b.sample(i);
    squares += static_cast<uint64_t>(error * error);
  }
  const double peak = a.shape.max_value();
  return 10 * std::log10(peak * peak * static_cast<double>(a.shape.sample_count()) /
                         static_cast<double>(squares));
}

}  // namespace ptm
