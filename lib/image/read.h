#pragma once

#include "formats/common/image.h"
#include "lib/base/error.h"
#include "lib/base/log.h"

namespace ptm {

/// Decodes PNG, JPEG, WebP, TGA, BMP, PNM, GIF, PSD, TIFF or AVIF, told by content. Samples are as
/// stored, except that depths other than 8 and 16 bits are scaled up to those, and palettes and
/// CMYK become RGB. `name` is for messages.
Image decode_image(ByteSpan file, const fs::path& name, Log& log);

/// From the header alone, so it may have more channels than the image turns out to.
ImageShape peek_shape(ByteSpan file, const fs::path& name);

Image read_image(const fs::path& path, Log& log);

/// Whether the file starts as an image that decode_image() knows.
bool looks_like_image(ByteSpan file);

/// Whether it is a JPEG, an AVIF or a lossy WebP.
bool is_lossy_image(ByteSpan file);

/// Whether the name ends as an image's does, one that we would refuse included.
bool has_image_ending(const fs::path& path);

/// The usual ending for the file's content, such as ".png".
std::string_view image_ending(ByteSpan file);

}  // namespace ptm
