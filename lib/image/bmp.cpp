// stb_image reads no run-length BMP, and misplaces the pixels of some others.
#include <fmt/core.h>

#include <array>

#include "lib/image/decoders.h"

namespace ptm {
namespace {

enum class Compression : uint8_t { none, rle8, rle4, bit_fields, alpha_bit_fields = 6 };

constexpr size_t kFileHeaderSize = 14;
constexpr uint32_t kOs2HeaderSize = 12;
constexpr uint32_t kHeaderSizeWithAlpha = 56;

struct Bitmap {
  uint32_t width = 0;
  uint32_t height = 0;
  bool top_down = false;
  uint32_t depth = 0;
  Compression compression = Compression::none;
  std::array<uint32_t, 4> masks{};
  ByteSpan palette;
  size_t palette_entry_size = 4;
  ByteSpan pixels;

  [[nodiscard]] size_t row_size() const { return divide_up<size_t>(size_t{width} * depth, 32) * 4; }
  [[nodiscard]] size_t image_row(size_t row) const { return top_down ? row : height - 1 - row; }
};

ByteSpan from(ByteSpan file, size_t offset, size_t needed) {
  if (offset + needed > file.size()) throw_truncated("the BMP ends early");
  return file.subspan(offset);
}

template <class T>
T field(ByteSpan file, size_t offset) {
  return ByteReader(from(file, offset, sizeof(T))).get<T>();
}

void read_masks(ByteSpan file, uint32_t header_size, Bitmap& bitmap) {
  constexpr size_t kMasks = 54;
  if (bitmap.compression == Compression::none) {
    bitmap.masks = {0xFF0000, 0xFF00, 0xFF, bitmap.depth == 32 ? 0xFF000000 : 0};
    if (bitmap.depth == 16) bitmap.masks = {0x7C00, 0x3E0, 0x1F, 0};
    return;
  }
  const bool has_alpha =
      header_size >= kHeaderSizeWithAlpha || bitmap.compression == Compression::alpha_bit_fields;
  for (size_t i = 0; i < (has_alpha ? 4 : 3); ++i)
    bitmap.masks[i] = field<uint32_t>(file, kMasks + (4 * i));
}

Bitmap read_header(ByteSpan file) {
  Bitmap bitmap{.pixels = from(file, field<uint32_t>(file, 10), 0)};
  const auto header_size = field<uint32_t>(file, kFileHeaderSize);
  if (header_size == kOs2HeaderSize) {
    bitmap.width = field<uint16_t>(file, 18);
    bitmap.height = field<uint16_t>(file, 20);
    bitmap.depth = field<uint16_t>(file, 24);
    bitmap.palette_entry_size = 3;
  } else {
    const int64_t height = field<int32_t>(file, 22);
    const auto compression = field<uint32_t>(file, 30);
    if (compression > 6 || compression == 4 || compression == 5) {
      throw_unsupported(fmt::format("BMP compression {}", compression));
    }
    bitmap.width = field<uint32_t>(file, 18);
    bitmap.height = static_cast<uint32_t>(std::abs(height));
    bitmap.top_down = height < 0;
    bitmap.depth = field<uint16_t>(file, 28);
    bitmap.compression = static_cast<Compression>(compression);
  }
  if (bitmap.depth != 24 && (!std::has_single_bit(bitmap.depth) || bitmap.depth > 32)) {
    throw_unsupported(fmt::format("a BMP of {} bits a pixel", bitmap.depth));
  }
  check_shape({bitmap.width, bitmap.height, 3});
  check_file_size({bitmap.width, bitmap.height}, file.size());
  if (bitmap.depth > 8) read_masks(file, header_size, bitmap);
  bitmap.palette = from(file, kFileHeaderSize + header_size, 0);
  expect(bitmap.palette.size() >= bitmap.pixels.size(), "the BMP's pixels overlap its header");
  bitmap.palette = bitmap.palette.first(bitmap.palette.size() - bitmap.pixels.size());
  return bitmap;
}

void paint(const Bitmap& bitmap, size_t index, uint8_t* pixel) {
  const size_t entry = index * bitmap.palette_entry_size;
  expect(entry + 3 <= bitmap.palette.size(), "a colour is not in the BMP's palette");
  std::reverse_copy(&bitmap.palette[entry], &bitmap.palette[entry] + 3, pixel);
}

/// Pixels are packed from the high bits of each byte.
size_t index_at(const uint8_t* row, size_t x, uint32_t depth) {
  return (row[x * depth / 8] >> (8 - depth - (x * depth % 8))) & ((1U << depth) - 1);
}

Image decode_runs(const Bitmap& bitmap) {
  enum Escape : uint8_t { end_of_row, end_of_image, move };
  const uint32_t depth = bitmap.compression == Compression::rle8 ? 8 : 4;
  Image image = Image::blank({bitmap.width, bitmap.height, 3});
  size_t at = 0;
  size_t x = 0;
  size_t y = 0;
  const auto take = [&](size_t size) {
    return from(bitmap.pixels, (at += size) - size, size).data();
  };
  const auto put = [&](size_t index) {
    if (x < bitmap.width) paint(bitmap, index, image.pixel(x++, bitmap.image_row(y)));
  };
  while (y < bitmap.height) {
    const uint8_t* code = take(2);
    if (code[0] > 0) {
      for (size_t i = 0; i < code[0]; ++i) put(index_at(&code[1], i % (8 / depth), depth));
    } else if (code[1] == end_of_image) {
      break;
    } else if (code[1] == end_of_row) {
      x = 0;
      ++y;
    } else if (code[1] == move) {
      x += *take(1);
      y += *take(1);
    } else {
      const uint8_t* literal = take(divide_up<size_t>(size_t{code[1]} * depth, 16) * 2);
      for (size_t i = 0; i < code[1]; ++i) put(index_at(literal, i, depth));
    }
  }
  return image;
}

uint32_t packed_pixel(const Bitmap& bitmap, size_t x, size_t y) {
  uint32_t value = 0;
  std::memcpy(&value, &bitmap.pixels[(y * bitmap.row_size()) + (x * bitmap.depth / 8)],
              bitmap.depth / 8);
  return value;
}

/// Without bit fields the fourth byte is officially unused, but many programs keep alpha there.
bool has_alpha(const Bitmap& bitmap) {
  if (bitmap.masks[3] == 0 || bitmap.compression != Compression::none) return bitmap.masks[3] != 0;
  for (size_t i = 0; i < size_t{bitmap.width} * bitmap.height; ++i) {
    if (bitmap.pixels[(4 * i) + 3] != 0) return true;
  }
  return false;
}

Image decode_rows(const Bitmap& bitmap) {
  from(bitmap.pixels, 0, bitmap.row_size() * bitmap.height);
  const bool deep =
      std::ranges::any_of(bitmap.masks, [](uint32_t m) { return std::popcount(m) > 8; });
  Image image =
      Image::blank({bitmap.width, bitmap.height, has_alpha(bitmap) ? 4U : 3U, deep ? 16U : 8U});
  for (size_t y = 0; y < bitmap.height; ++y) {
    for (size_t x = 0; x < bitmap.width; ++x) {
      if (bitmap.depth <= 8) {
        paint(bitmap, index_at(&bitmap.pixels[y * bitmap.row_size()], x, bitmap.depth),
              image.pixel(x, bitmap.image_row(y)));
        continue;
      }
      for (size_t c = 0; c < image.shape.channels; ++c) {
        const uint32_t mask = bitmap.masks[c];
        if (mask == 0) continue;
        const int shift = std::countr_zero(mask);
        image.set_sample(image.index(x, bitmap.image_row(y), c),
                         rescaled((packed_pixel(bitmap, x, y) & mask) >> shift, mask >> shift,
                                  image.shape.max_value()));
      }
    }
  }
  return image;
}

}  // namespace

DecodedImage decode_bmp(ByteSpan file, Extent extent) {
  const Bitmap bitmap = read_header(file);
  if (extent == Extent::header) return {{{bitmap.width, bitmap.height, kMaxChannels}}};
  const bool runs =
      bitmap.compression == Compression::rle8 || bitmap.compression == Compression::rle4;
  return {runs ? decode_runs(bitmap) : decode_rows(bitmap)};
}

}  // namespace ptm
