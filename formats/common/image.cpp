#include "formats/common/image.h"

#include <fmt/core.h>

namespace ptm {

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

Image Image::blank(const ImageShape& shape) {
  check_shape(shape);
  return {shape, Bytes(shape.byte_size())};
}

}  // namespace ptm
