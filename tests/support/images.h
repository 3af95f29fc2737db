#pragma once

#include "formats/common/image.h"

namespace ptm::test {

enum class Picture : uint8_t {
  photo,  ///< Smooth shapes and edges, with a little grain.
  noise,
  flat,
  extremes,  ///< Only 0 and the largest value.
  repeating,
  few_colours,
  grey_as_colour,  ///< Equal channels, and opaque alpha.
  count,
};

Image make_image(const ImageShape& shape, Picture picture = Picture::photo, uint64_t seed = 1);

/// One colour, with as many channels as it has values.
Image plain_image(std::initializer_list<uint8_t> colour, uint32_t side = 4);

Bytes pam_of(const Image& image);

enum class JpegKind : uint8_t { baseline, progressive, turned };

/// Three channels are RGB, and four CMYK.
Bytes jpeg_of(Image image, JpegKind kind = JpegKind::baseline);

/// The next mip level, straight from its definition.
Image box_filtered(const Image& image);

}  // namespace ptm::test
