// stb_image ignores a right-hand origin, a palette's first index and 16-bit alpha.
#include "lib/image/decoders.h"

namespace ptm {
namespace {

#pragma pack(push, 1)
struct TgaHeader {
  uint8_t id_length;
  uint8_t has_palette;
  uint8_t type;
  uint16_t first_index;
  uint16_t palette_length;
  uint8_t palette_depth;
  uint16_t x;
  uint16_t y;
  uint16_t width;
  uint16_t height;
  uint8_t depth;
  uint8_t descriptor;
};
#pragma pack(pop)

enum TgaType : uint8_t { kIndexed = 1, kTrueColour = 2, kGrey = 3, kRunLength = 8 };
enum TgaDescriptor : uint8_t { kAlphaBits = 0x0F, kRightToLeft = 0x10, kTopDown = 0x20 };

bool is_tga_depth(uint32_t depth) {
  return depth == 15 || (depth % 8 == 0 && depth >= 8 && depth <= 32);
}

Bytes expand_runs(ByteSpan& rest, size_t pixel_size, size_t size) {
  constexpr uint8_t kRepeats = 0x80;
  Bytes pixels;
  while (pixels.size() < size) {
    const uint8_t code = take_image_bytes(rest, 1)[0];
    const size_t count = (code & ~size_t{kRepeats}) + 1;
    const ByteSpan given =
        take_image_bytes(rest, code >= kRepeats ? pixel_size : count * pixel_size);
    for (size_t i = 0; i < (code >= kRepeats ? count : 1); ++i)
      pixels.insert(pixels.end(), given.begin(), given.end());
  }
  pixels.resize(size);
  return pixels;
}

/// Stored colours, from the file's pixels or its palette.
struct TgaColours {
  ByteSpan bytes;
  size_t size;
  bool grey;

  /// Many programs declare the spare bit of a 16-bit pixel, and leave it 0 throughout.
  [[nodiscard]] uint32_t channels(const TgaHeader& header) const {
    if (size != 2 || grey) return static_cast<uint32_t>(size);
    for (size_t i = 1; (header.descriptor & kAlphaBits) != 0 && i < bytes.size(); i += 2) {
      if (bytes[i] >= 0x80) return 4;
    }
    return 3;
  }

  void store(size_t index, uint32_t channel_count, uint8_t* pixel) const {
    const ByteSpan colour = bytes.subspan(index * size, size);
    if (size != 2 || grey) {
      copy_bytes(colour, pixel);
      if (size >= 3) std::swap(pixel[0], pixel[2]);
      return;
    }
    const uint32_t packed = colour[0] | (uint32_t{colour[1]} << 8);
    for (uint32_t c = 0; c < 3; ++c)
      pixel[c] = static_cast<uint8_t>(rescaled((packed >> (10 - (5 * c))) & 31, 31, UINT8_MAX));
    if (channel_count == 4) pixel[3] = packed >= 0x8000 ? UINT8_MAX : 0;
  }
};

}  // namespace

bool looks_like_tga(ByteSpan file) {
  if (file.size() < sizeof(TgaHeader)) return false;
  const auto header = ByteReader(file).get<TgaHeader>();
  const int type = header.type & ~kRunLength;
  if (type == kIndexed)
    return header.has_palette == 1 && is_tga_depth(header.palette_depth) &&
           (header.depth == 8 || header.depth == 16);
  return header.has_palette <= 1 && (type == kTrueColour || type == kGrey) &&
         is_tga_depth(header.depth);
}

DecodedImage decode_tga(ByteSpan file, Extent extent) {
  const auto header = ByteReader(take_image_bytes(file, sizeof(TgaHeader))).get<TgaHeader>();
  const int type = header.type & ~kRunLength;
  ImageShape shape{header.width, header.height, 1, 8};
  check_shape(shape);
  if (extent == Extent::header) return {{{shape.width, shape.height, kMaxChannels}}};
  take_image_bytes(file, header.id_length);
  const auto entry_size = divide_up<size_t>(header.palette_depth, 8);
  const ByteSpan palette =
      take_image_bytes(file, entry_size * header.palette_length * header.has_palette);
  const auto pixel_size = divide_up<size_t>(header.depth, 8);
  const size_t size = pixel_size * shape.pixel_count();
  const Bytes expanded = header.type > kRunLength ? expand_runs(file, pixel_size, size) : Bytes();
  const ByteSpan pixels = expanded.empty() ? take_image_bytes(file, size) : expanded;

  const TgaColours colours = type == kIndexed ? TgaColours{palette, entry_size, false}
                                              : TgaColours{pixels, pixel_size, type == kGrey};
  shape.channels = colours.channels(header);
  Image image = Image::blank(shape);
  for (size_t y = 0, i = 0; y < shape.height; ++y) {
    for (size_t x = 0; x < shape.width; ++x, ++i) {
      size_t index = i;
      if (type == kIndexed) {
        index = pixels[i * pixel_size] + (pixel_size == 2 ? size_t{pixels[(2 * i) + 1]} << 8 : 0) -
                header.first_index;
        expect(index < header.palette_length, "a colour is not in the TGA's palette");
      }
      colours.store(index, shape.channels,
                    image.pixel((header.descriptor & kRightToLeft) != 0 ? shape.width - 1 - x : x,
                                (header.descriptor & kTopDown) != 0 ? y : shape.height - 1 - y));
    }
  }
  return {std::move(image)};
}

}  // namespace ptm
