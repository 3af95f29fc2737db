#include <avif/avif.h>
#include <dlfcn.h>

#include <memory>

#include "lib/base/error.h"
#include "lib/image/decoders.h"

// With its codecs, libavif takes longer to load than a texture to decode. So that waits for an
// AVIF.
#define PTM_AVIF(name) reinterpret_cast<decltype(&(name))>(avif_function(#name))

namespace ptm {
namespace {

void* avif_function(const char* name) {
  static void* const library = dlopen(PTM_AVIF_LIBRARY, RTLD_LAZY);
  void* function = library != nullptr ? dlsym(library, name) : nullptr;
  if (function == nullptr) throw Error("reading AVIF needs " PTM_AVIF_LIBRARY);
  return function;
}

void check_avif(avifResult result) {
  if (result == AVIF_RESULT_TRUNCATED_DATA) throw_truncated("the AVIF ends early");
  if (result != AVIF_RESULT_OK) {
    throw_corrupt(std::string("the AVIF does not decode (") + PTM_AVIF(avifResultToString)(result) +
                  "); use the image that it was made from");
  }
}

}  // namespace

DecodedImage decode_avif(ByteSpan file, Extent extent) {
  const std::unique_ptr<avifDecoder, decltype(&avifDecoderDestroy)> decoder(
      PTM_AVIF(avifDecoderCreate)(), PTM_AVIF(avifDecoderDestroy));
  decoder->strictFlags = AVIF_STRICT_DISABLED;
  check_avif(PTM_AVIF(avifDecoderSetIOMemory)(decoder.get(), file.data(), file.size()));
  check_avif(PTM_AVIF(avifDecoderParse)(decoder.get()));
  const auto shape = [&] {
    return ImageShape{decoder->image->width, decoder->image->height,
                      decoder->alphaPresent != 0 ? 4U : 3U, decoder->image->depth > 8 ? 16U : 8U};
  };
  check_file_size(shape(), file.size());
  if (extent == Extent::header) return {{shape()}};
  check_avif(PTM_AVIF(avifDecoderNextImage)(decoder.get()));
  DecodedImage decoded{Image::blank(shape())};
  avifRGBImage rgb{};
  PTM_AVIF(avifRGBImageSetDefaults)(&rgb, decoder->image);
  rgb.depth = shape().bits;
  rgb.format = shape().has_alpha() ? AVIF_RGB_FORMAT_RGBA : AVIF_RGB_FORMAT_RGB;
  rgb.pixels = decoded.image.data.data();
  rgb.rowBytes = static_cast<uint32_t>(shape().row_size());
  check_avif(PTM_AVIF(avifImageYUVToRGB)(decoder->image, &rgb));
  if (decoder->imageCount > 1) decoded.warnings.emplace_back("only its first frame is read");
  if ((decoder->image->transformFlags & ~uint32_t{AVIF_TRANSFORM_PASP}) != 0)
    decoded.warnings.emplace_back("its orientation and crop are ignored; pixels stay as stored");
  return decoded;
}

}  // namespace ptm
