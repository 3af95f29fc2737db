#include "lib/image/write.h"

#include "formats/common/convert.h"
#include "lib/base/error.h"

namespace ptm {

std::optional<ImageFileType> image_file_type(std::string_view ending) {
  if (ending == ".png") return ImageFileType::png;
  if (ending == ".ppm") return ImageFileType::ppm;
  if (ending == ".pgm") return ImageFileType::pgm;
  if (ending == ".pam") return ImageFileType::pam;
  return std::nullopt;
}

ImageFile encode_image(Image image, ImageFileType type) {
  if (type == ImageFileType::png) return {"", encode_png(image)};
  if (type == ImageFileType::pam) return encode_pam(std::move(image));
  if (image.shape.has_alpha()) throw Error("this format would lose the alpha; use .png or .pam");
  if (type == ImageFileType::pgm && image.shape.channels > 1) {
    throw Error("PGM would lose the colour; use .png, .ppm or .pam");
  }
  if (type == ImageFileType::ppm && image.shape.channels == 1) {
    return encode_pnm(converted(image, 3, image.shape.bits));
  }
  return encode_pnm(std::move(image));
}

}  // namespace ptm
