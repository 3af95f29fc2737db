#include <stb_image.h>

#include <algorithm>
#include <climits>
#include <memory>

#include "lib/image/decoders.h"

namespace ptm {
namespace {

/// stb_image makes up zeros past the end of its input and says nothing, so we watch it read.
struct Source {
  ByteSpan rest;
  bool ran_out = false;

  static int read(void* self, char* out, int wanted) {
    Source& source = *static_cast<Source*>(self);
    const size_t count = std::min(source.rest.size(), static_cast<size_t>(wanted));
    // It fills its own buffer of this size ahead of need; other reads are for bytes it must have.
    constexpr int kReadAhead = 128;
    const bool ahead = wanted == kReadAhead && out == (source.buffer ? source.buffer : out);
    if (source.buffer == nullptr) source.buffer = out;
    source.ran_out |= wanted > 0 && (ahead ? count == 0 : count < static_cast<size_t>(wanted));
    std::copy_n(source.rest.data(), count, out);
    source.rest = source.rest.subspan(count);
    return static_cast<int>(count);
  }
  static void skip(void* self, int count) {
    Source& source = *static_cast<Source*>(self);
    source.rest = source.rest.subspan(std::min(source.rest.size(), static_cast<size_t>(count)));
  }
  static int at_end(void* self) { return static_cast<Source*>(self)->rest.empty() ? 1 : 0; }

  const char* buffer = nullptr;
};

Image decode_with_stb(ByteSpan file) {
  const int size = static_cast<int>(std::min<size_t>(file.size(), INT_MAX));
  int width = 0;
  int height = 0;
  int channels = 0;
  if (stbi_info_from_memory(file.data(), size, &width, &height, &channels) != 0) {
    check_shape({static_cast<uint32_t>(width), static_cast<uint32_t>(height), 1});
  }
  const bool deep = stbi_is_16_bit_from_memory(file.data(), size) != 0;
  const stbi_io_callbacks callbacks{Source::read, Source::skip, Source::at_end};
  Source source{file};
  void* loaded = nullptr;
  if (deep) {
    loaded = stbi_load_16_from_callbacks(&callbacks, &source, &width, &height, &channels, 0);
  } else {
    loaded = stbi_load_from_callbacks(&callbacks, &source, &width, &height, &channels, 0);
  }
  const std::unique_ptr<void, decltype(&stbi_image_free)> pixels(loaded, stbi_image_free);
  if (source.ran_out) throw_truncated("the image ends early");
  if (!pixels) throw_corrupt(stbi_failure_reason());
  Image image = Image::blank({static_cast<uint32_t>(width), static_cast<uint32_t>(height),
                              static_cast<uint32_t>(channels), deep ? 16U : 8U});
  std::memcpy(image.data.data(), pixels.get(), image.data.size());
  return image;
}

void mirror(Image& image) {
  for (size_t y = 0; y < image.shape.height; ++y) {
    for (size_t x = 0; x < image.shape.width / 2; ++x) {
      std::swap_ranges(image.pixel(x, y), image.pixel(x + 1, y),
                       image.pixel(image.shape.width - 1 - x, y));
    }
  }
}

namespace tga {
constexpr size_t kHasPalette = 1;
constexpr size_t kType = 2;
constexpr size_t kWidth = 12;
constexpr size_t kHeight = 14;
constexpr size_t kDepth = 16;
constexpr size_t kDescriptor = 17;
constexpr uint8_t kRunLength = 8;
constexpr uint8_t kRightToLeft = 0x10;
constexpr size_t kLongestRun = 128;
}  // namespace tga

}  // namespace

bool looks_like_tga(ByteSpan file) {
  if (file.size() <= tga::kDescriptor) return false;
  const int type = file[tga::kType] & ~tga::kRunLength;
  const uint8_t depth = file[tga::kDepth];
  return file[tga::kHasPalette] <= 1 && type >= 1 && type <= 3 &&
         (depth == 8 || depth == 15 || depth == 16 || depth == 24 || depth == 32);
}

DecodedImage decode_tga(ByteSpan file) {
  const auto field = [&](size_t at) -> size_t {
    return ByteReader(file.subspan(at)).get<uint16_t>();
  };
  if (field(tga::kWidth) * field(tga::kHeight) / tga::kLongestRun > file.size()) {
    throw_truncated("the image ends early");
  }
  Image image = decode_with_stb(file);
  // stb_image heeds the vertical origin only.
  if ((file[tga::kDescriptor] & tga::kRightToLeft) != 0) mirror(image);
  return {std::move(image)};
}

DecodedImage decode_gif_or_psd(ByteSpan file) { return {decode_with_stb(file)}; }

}  // namespace ptm
