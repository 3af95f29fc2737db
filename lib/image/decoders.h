#pragma once
// One decoder for each kind of image file. Each throws on a damaged or truncated file.

#include "formats/common/convert.h"

namespace ptm {

struct DecodedImage {
  Image image;
  Bytes exif;  ///< From the TIFF header on; empty if there is none.
  bool had_stray_bytes = false;
  std::vector<std::string> warnings;
};

/// With `header`, the image has no data, and may be said to have more channels than it has.
enum class Extent : uint8_t { header, whole };

DecodedImage decode_png(ByteSpan file, Extent extent);
DecodedImage decode_jpeg(ByteSpan file, Extent extent);
DecodedImage decode_webp(ByteSpan file, Extent extent);
DecodedImage decode_bmp(ByteSpan file, Extent extent);
DecodedImage decode_pnm(ByteSpan file, Extent extent);
DecodedImage decode_tga(ByteSpan file, Extent extent);
DecodedImage decode_gif(ByteSpan file, Extent extent);
DecodedImage decode_psd(ByteSpan file, Extent extent);
DecodedImage decode_tiff(ByteSpan file, Extent extent);
DecodedImage decode_avif(ByteSpan file, Extent extent);

bool is_lossy_webp(ByteSpan file);

/// TGA has no magic number, so this goes by whether the header's fields make sense.
bool looks_like_tga(ByteSpan file);

/// Takes `size` bytes off the front of `rest`.
inline ByteSpan take_image_bytes(ByteSpan& rest, size_t size) {
  if (size > rest.size()) throw_truncated("the image ends early");
  const ByteSpan taken = rest.first(size);
  rest = rest.subspan(size);
  return taken;
}

}  // namespace ptm
