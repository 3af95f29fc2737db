#include "tests/support/images.h"

#include <cmath>
#include <cstdio>
#include <memory>
// clang-format off: jpeglib.h needs <cstdio>
#include <jpeglib.h>
// clang-format on

#include "lib/base/random.h"
#include "lib/image/write.h"

namespace ptm::test {
namespace {

/// From 0 to 1.
double value_at(Picture picture, size_t x, size_t y, size_t channel, uint64_t seed) {
  const auto chance = [&](size_t a, size_t b, size_t c) {
    return Random(seed, (((a << 20) + b) << 2) + c).uniform();
  };
  const auto u = static_cast<double>(x);
  const auto v = static_cast<double>(y);
  const auto c = static_cast<double>(channel);
  switch (picture) {
    case Picture::noise:
      return chance(x, y, channel);
    case Picture::flat:
      return chance(0, 0, channel);
    case Picture::extremes:
      return std::round(chance(x, y, channel));
    case Picture::repeating:
      return x > 40 && y % 50 > 40 ? chance(x, y, channel) : chance(x % 12, y % 20, channel);
    case Picture::few_colours:
      return chance(static_cast<size_t>(chance(x, y, 0) * 5), 1, channel);
    case Picture::grey_as_colour:
      return channel == 3 ? 1 : value_at(Picture::photo, x, y, 0, seed);
    default:
      return 0.4 + (0.25 * std::sin((u / 23) + (v / 41) + c)) +
             (std::sin(u * v / 3000) > 0.5 ? 0.2 : 0) + (0.02 * chance(x, y, 0)) +
             (0.005 * chance(x, y, channel));
  }
}

}  // namespace

Image make_image(const ImageShape& shape, Picture picture, uint64_t seed) {
  Image image = Image::blank(shape);
  for (size_t i = 0; i < shape.sample_count(); ++i) {
    const size_t pixel = i / shape.channels;
    const double value =
        value_at(picture, pixel % shape.width, pixel / shape.width, i % shape.channels, seed);
    image.set_sample(i, static_cast<uint32_t>(std::lround(value * shape.max_value())));
  }
  return image;
}

Image plain_image(std::initializer_list<uint8_t> colour, uint32_t side) {
  Image image{{side, side, static_cast<uint32_t>(colour.size()), 8}};
  while (image.data.size() < image.shape.byte_size()) image.data.insert(image.data.end(), colour);
  return image;
}

Bytes jpeg_of(Image image, JpegKind kind) {
  using namespace std::string_view_literals;
  jpeg_error_mgr errors{};
  jpeg_compress_struct info{.err = jpeg_std_error(&errors)};
  jpeg_create_compress(&info);
  unsigned char* buffer = nullptr;
  unsigned long size = 0;
  jpeg_mem_dest(&info, &buffer, &size);
  info.image_width = image.shape.width;
  info.image_height = image.shape.height;
  info.input_components = static_cast<int>(image.shape.channels);
  info.in_color_space = image.shape.channels == 4 ? JCS_CMYK : JCS_RGB;
  jpeg_set_defaults(&info);
  jpeg_set_quality(&info, 98, TRUE);
  if (kind == JpegKind::progressive) jpeg_simple_progression(&info);
  jpeg_start_compress(&info, TRUE);
  const ByteSpan exif =
      as_bytes("Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0"sv);
  if (kind == JpegKind::turned)
    jpeg_write_marker(&info, JPEG_APP0 + 1, exif.data(), static_cast<unsigned>(exif.size()));
  for (size_t y = 0; y < image.shape.height; ++y) {
    JSAMPROW row = image.pixel(0, y);
    jpeg_write_scanlines(&info, &row, 1);
  }
  jpeg_finish_compress(&info);
  jpeg_destroy_compress(&info);
  const std::unique_ptr<unsigned char, decltype(&std::free)> owner(buffer, std::free);
  return {buffer, buffer + size};
}

Bytes pam_of(const Image& image) {
  auto [header, file] = encode_pam(image);
  file.insert(file.begin(), header.begin(), header.end());
  return file;
}

Image box_filtered(const Image& image) {
  const ImageShape& from = image.shape;
  Image half = Image::blank(
      {std::max(1U, from.width / 2), std::max(1U, from.height / 2), from.channels, from.bits});
  for (size_t y = 0; y < half.shape.height; ++y) {
    for (size_t x = 0; x < half.shape.width; ++x) {
      for (size_t c = 0; c < from.channels; ++c) {
        const auto at = [&](size_t dx, size_t dy) {
          return image.sample(image.index(std::min<size_t>((2 * x) + dx, from.width - 1),
                                          std::min<size_t>((2 * y) + dy, from.height - 1), c));
        };
        half.set_sample(half.index(x, y, c), (at(0, 0) + at(1, 0) + at(0, 1) + at(1, 1) + 2) / 4);
      }
    }
  }
  return half;
}

}  // namespace ptm::test
