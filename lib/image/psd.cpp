// The merged picture of a Photoshop file. stb_image narrows 16 bits to 8, and changes the colours
// of any file with a fourth channel.
#include "lib/image/decoders.h"

namespace ptm {
namespace {

uint32_t take_big_endian(ByteSpan& rest, size_t size) {
  uint32_t value = 0;
  for (const uint8_t byte : take_image_bytes(rest, size)) value = (value << 8) | byte;
  return value;
}

/// Apple's PackBits.
Bytes unpack_bits(ByteSpan& rest, size_t size) {
  constexpr uint8_t kNothing = 128;
  Bytes bytes;
  while (bytes.size() < size) {
    const uint8_t code = take_image_bytes(rest, 1)[0];
    if (code > kNothing)
      bytes.insert(bytes.end(), size_t{257} - code, take_image_bytes(rest, 1)[0]);
    if (code >= kNothing) continue;
    const ByteSpan literal = take_image_bytes(rest, code + size_t{1});
    bytes.insert(bytes.end(), literal.begin(), literal.end());
  }
  expect(bytes.size() == size, "the PSD's runs do not fit its size");
  return bytes;
}

}  // namespace

DecodedImage decode_psd(ByteSpan file, Extent extent) {
  constexpr uint32_t kGreyMode = 1;
  constexpr uint32_t kRgbMode = 3;
  constexpr size_t kReserved = 6;
  take_image_bytes(file, 4);
  if (take_big_endian(file, 2) != 1) throw_unsupported("a PSB file; save it as PSD or PNG");
  take_image_bytes(file, kReserved);
  const uint32_t stored_channels = take_big_endian(file, 2);
  ImageShape shape{.height = take_big_endian(file, 4)};
  shape.width = take_big_endian(file, 4);
  shape.bits = take_big_endian(file, 2);
  const uint32_t mode = take_big_endian(file, 2);
  if ((mode != kGreyMode && mode != kRgbMode) || (shape.bits != 8 && shape.bits != 16)) {
    throw_unsupported("a PSD that is not grey or RGB at 8 or 16 bits; export it as PNG");
  }
  // The first channel after the colours is taken for alpha.
  shape.channels = std::min(stored_channels, mode == kGreyMode ? 2U : 4U);
  check_shape(shape);
  if (extent == Extent::header) return {{shape}};
  // The palette, the resources and the layers.
  for (int section = 0; section < 3; ++section) take_image_bytes(file, take_big_endian(file, 4));
  const uint32_t compression = take_big_endian(file, 2);
  if (compression > 1) throw_unsupported("a PSD whose picture is zipped; export it as PNG");
  if (compression == 1) take_image_bytes(file, size_t{2} * shape.height * stored_channels);
  const Bytes unpacked = compression == 1 ? unpack_bits(file, shape.byte_size()) : Bytes();
  ByteSpan planes = compression == 1 ? unpacked : take_image_bytes(file, shape.byte_size());

  Image image = Image::blank(shape);
  for (size_t c = 0; c < shape.channels; ++c) {
    for (size_t i = c; i < shape.sample_count(); i += shape.channels)
      image.set_sample(i, take_big_endian(planes, shape.sample_size()));
  }
  return {std::move(image)};
}

}  // namespace ptm
