#include <webp/decode.h>

#include "lib/image/decoders.h"

namespace ptm {
namespace {

void check(VP8StatusCode status) {
  if (status == VP8_STATUS_NOT_ENOUGH_DATA) throw_truncated("the WebP ends early");
  if (status == VP8_STATUS_OUT_OF_MEMORY) throw std::bad_alloc();
  expect(status == VP8_STATUS_OK, "the WebP does not decode");
}

/// Walks the RIFF chunks, each of which is padded to an even size.
Bytes exif_chunk(ByteSpan file) {
  constexpr size_t kRiffHeader = 12;
  constexpr size_t kChunkHeader = 8;
  ByteReader reader(file.subspan(kRiffHeader));
  while (reader.remaining() >= kChunkHeader) {
    const std::string_view name = as_text(reader.take(4));
    const auto size = round_up<size_t>(reader.get<uint32_t>(), 2);
    const ByteSpan content = reader.take(std::min(size, reader.remaining()));
    if (name == "EXIF") return to_bytes(content);
  }
  return {};
}

}  // namespace

bool is_lossy_webp(ByteSpan file) {
  constexpr int kLossy = 1;
  WebPBitstreamFeatures features{};
  return WebPGetFeatures(file.data(), file.size(), &features) == VP8_STATUS_OK &&
         features.format == kLossy;
}

DecodedImage decode_webp(ByteSpan file, Extent extent) {
  WebPDecoderConfig config;
  expect(WebPInitDecoderConfig(&config) != 0, "libwebp is not the version we were built with");
  check(WebPGetFeatures(file.data(), file.size(), &config.input));
  if (config.input.has_animation != 0) throw_unsupported("an animated WebP; export one frame");
  const bool has_alpha = config.input.has_alpha != 0;
  const ImageShape shape{static_cast<uint32_t>(config.input.width),
                         static_cast<uint32_t>(config.input.height), has_alpha ? 4U : 3U, 8};
  if (extent == Extent::header) return {{shape}};
  Image image = Image::blank(shape);
  config.output.colorspace = has_alpha ? MODE_RGBA : MODE_RGB;
  config.output.is_external_memory = 1;
  config.output.u.RGBA = {image.data.data(), static_cast<int>(image.shape.row_size()),
                          image.data.size()};
  check(WebPDecode(file.data(), file.size(), &config));
  return {std::move(image), exif_chunk(file)};
}

}  // namespace ptm
