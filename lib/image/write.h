#pragma once

#include <optional>
#include <string>

#include "formats/common/image.h"

namespace ptm {

enum class PngEffort : uint8_t { normal, fast };
/// `software`, if given, is named in a text chunk near the start of the file.
Bytes encode_png(const Image& image, PngEffort effort = PngEffort::normal,
                 std::string software = "");

/// In two parts, so that the samples need no copy.
struct ImageFile {
  std::string header;
  Bytes rest;
};

/// For one channel or three.
ImageFile encode_pnm(Image image);
ImageFile encode_pam(Image image);

enum class ImageFileType : uint8_t { png, ppm, pgm, pam };

/// `ending` has its dot and is in lower case.
std::optional<ImageFileType> image_file_type(std::string_view ending);

/// Throws where the type cannot hold all of the image.
ImageFile encode_image(Image image, ImageFileType type);

}  // namespace ptm
