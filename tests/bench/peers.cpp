#include "tests/bench/peers.h"

#include <jxl/decode_cxx.h>
#include <jxl/encode_cxx.h>
#include <webp/encode.h>
#define QOI_IMPLEMENTATION
#define QOI_NO_STDIO
#include <qoi.h>

#include <memory>

#include "formats/common/convert.h"

namespace ptm::bench {
namespace {

using Allocated = std::unique_ptr<uint8_t, decltype(&std::free)>;

Image as_colour(const Image& image) { return converted(image, image.shape.has_alpha() ? 4 : 3, 8); }

}  // namespace

Bytes encode_qoi(const Image& image) {
  const Image colour = as_colour(image);
  const qoi_desc description{colour.shape.width, colour.shape.height,
                             static_cast<uint8_t>(colour.shape.channels), QOI_SRGB};
  int size = 0;
  const Allocated file(static_cast<uint8_t*>(qoi_encode(colour.data.data(), &description, &size)),
                       std::free);
  return {file.get(), file.get() + size};
}

Image decode_qoi(ByteSpan file) {
  qoi_desc description{};
  const Allocated pixels(static_cast<uint8_t*>(qoi_decode(
                             file.data(), static_cast<int>(file.size()), &description, 0)),
                         std::free);
  const ImageShape shape{description.width, description.height, description.channels, 8};
  return {shape, to_bytes({pixels.get(), shape.byte_size()})};
}

void run_qoi_decoder(ByteSpan file) {
  qoi_desc description{};
  // Volatile, or the compiler may see that nothing reads the pixels.
  void* volatile pixels = qoi_decode(file.data(), static_cast<int>(file.size()), &description, 0);
  std::free(pixels);
}

Bytes encode_lossless_webp(const Image& image) {
  const Image rgba = converted(image, 4, 8);
  WebPConfig config;
  WebPPicture picture;
  expect(WebPConfigInit(&config) != 0 && WebPPictureInit(&picture) != 0, "libwebp does not start");
  config.lossless = config.exact = picture.use_argb = 1;
  picture.width = static_cast<int>(image.shape.width);
  picture.height = static_cast<int>(image.shape.height);
  ByteWriter out;
  picture.custom_ptr = &out;
  picture.writer = [](const uint8_t* bytes, size_t size, const WebPPicture* source) {
    static_cast<ByteWriter*>(source->custom_ptr)->append({bytes, size});
    return 1;
  };
  const bool done = WebPPictureImportRGBA(&picture, rgba.data.data(), 4 * picture.width) != 0 &&
                    WebPEncode(&config, &picture) != 0;
  WebPPictureFree(&picture);
  expect(done, "libwebp fails");
  return out.take();
}

Bytes encode_lossless_jxl(const Image& image, int effort) {
  const ImageShape& shape = image.shape;
  const JxlEncoderPtr encoder = JxlEncoderMake(nullptr);
  JxlBasicInfo info;
  JxlEncoderInitBasicInfo(&info);
  info.xsize = shape.width;
  info.ysize = shape.height;
  info.num_color_channels = shape.channels < 3 ? 1 : 3;
  info.num_extra_channels = shape.has_alpha() ? 1 : 0;
  info.alpha_bits = 8 * info.num_extra_channels;
  info.uses_original_profile = JXL_TRUE;
  JxlEncoderSetBasicInfo(encoder.get(), &info);
  JxlColorEncoding colours{};
  JxlColorEncodingSetToSRGB(&colours, shape.channels < 3 ? JXL_TRUE : JXL_FALSE);
  JxlEncoderSetColorEncoding(encoder.get(), &colours);
  JxlEncoderFrameSettings* settings = JxlEncoderFrameSettingsCreate(encoder.get(), nullptr);
  JxlEncoderSetFrameLossless(settings, JXL_TRUE);
  JxlEncoderFrameSettingsSetOption(settings, JXL_ENC_FRAME_SETTING_EFFORT, effort);
  const JxlPixelFormat format{shape.channels, JXL_TYPE_UINT8, JXL_NATIVE_ENDIAN, 0};
  JxlEncoderAddImageFrame(settings, &format, image.data.data(), image.data.size());
  JxlEncoderCloseInput(encoder.get());
  Bytes file(2 * image.data.size());
  uint8_t* next = file.data();
  size_t room = file.size();
  expect(JxlEncoderProcessOutput(encoder.get(), &next, &room) == JXL_ENC_SUCCESS, "libjxl fails");
  file.resize(file.size() - room);
  return file;
}

Image decode_jxl(ByteSpan file) {
  const JxlDecoderPtr decoder = JxlDecoderMake(nullptr);
  JxlDecoderSubscribeEvents(decoder.get(), JXL_DEC_FULL_IMAGE);
  JxlDecoderSetInput(decoder.get(), file.data(), file.size());
  expect(JxlDecoderProcessInput(decoder.get()) == JXL_DEC_NEED_IMAGE_OUT_BUFFER, "libjxl fails");
  JxlBasicInfo info;
  JxlDecoderGetBasicInfo(decoder.get(), &info);
  Image image =
      Image::blank({info.xsize, info.ysize, info.num_color_channels + info.num_extra_channels, 8});
  const JxlPixelFormat format{image.shape.channels, JXL_TYPE_UINT8, JXL_NATIVE_ENDIAN, 0};
  JxlDecoderSetImageOutBuffer(decoder.get(), &format, image.data.data(), image.data.size());
  expect(JxlDecoderProcessInput(decoder.get()) == JXL_DEC_FULL_IMAGE, "libjxl fails");
  return image;
}

}  // namespace ptm::bench
