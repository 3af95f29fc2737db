#include "formats/ptm/zstd_tile.h"

#include <array>
#include <optional>

#include "formats/common/zstd.h"
#include "formats/ptm/pixel_value.h"

namespace ptm::lossless {
namespace {

constexpr size_t kMaxPalette = 256;
constexpr int kTrialLevel = 1;
constexpr std::array kLevelByEffort = {5, 12, 19};

/// A tile's pixels.
struct Area {
  explicit Area(const Tile& tile)
      : x(size_t{2} * tile.x),
        y(size_t{2} * tile.y),
        width(size_t{2} * tile.width),
        height(size_t{2} * tile.height) {}
  size_t x, y, width, height;
};

/// Numbers up to kCapacity colours in the order in which they come.
template <size_t kCapacity>
class ColourNumbers {
 public:
  /// Empty once there are too many.
  std::optional<size_t> number(uint64_t colour) {
    auto slot = static_cast<size_t>((colour * kHashFactor) >> (64 - std::countr_zero(kSlots)));
    while (numbers_[slot] != 0 && colours_[slot] != colour) slot = (slot + 1) % kSlots;
    if (numbers_[slot] == 0) {
      if (count_ == kCapacity) return std::nullopt;
      colours_[slot] = colour;
      numbers_[slot] = ++count_;
    }
    return numbers_[slot] - 1;
  }

 private:
  static constexpr size_t kSlots = 4 * kCapacity;
  std::array<uint64_t, kSlots> colours_{};
  std::array<uint16_t, kSlots> numbers_{};
  uint16_t count_ = 0;
};

enum class Form : uint8_t { pixels, differences, indices };

struct Content {
  Form form = Form::pixels;
  ByteWriter bytes;
};

template <size_t kPixelSize>
std::optional<Content> indexed_pixels(const Image& level, const Area& area) {
  ColourNumbers<kMaxPalette> numbers;
  ByteWriter palette;
  Content content{Form::indices};
  for (size_t y = 0; y < area.height; ++y) {
    const uint8_t* pixel = level.pixel(area.x, area.y + y);
    uint8_t* indices = content.bytes.grow(area.width);
    for (size_t x = 0; x < area.width; ++x, pixel += kPixelSize) {
      const std::optional<size_t> number = numbers.number(pixel_value<kPixelSize>(pixel));
      if (!number) return std::nullopt;
      if (*number * kPixelSize == palette.bytes().size()) palette.append({pixel, kPixelSize});
      indices[x] = static_cast<uint8_t>(*number);
    }
  }
  content.bytes.append(palette.bytes());
  return content;
}

Content plain_pixels(const Image& level, const Area& area) {
  const size_t row_size = area.width * level.shape.pixel_size();
  Content content;
  content.bytes.reserve(row_size * area.height);
  for (size_t y = 0; y < area.height; ++y)
    content.bytes.append({level.pixel(area.x, area.y + y), row_size});
  return content;
}

Content indices_or_pixels(const Image& level, const Area& area) {
  if (level.shape.pixel_size() == 1) return plain_pixels(level, area);
  auto indexed =
      with_pixel_size(level.shape, [&](auto size) { return indexed_pixels<size>(level, area); });
  return indexed ? *std::move(indexed) : plain_pixels(level, area);
}

/// Each byte less that of the pixel before.
Content differences(const Image& level, const Area& area) {
  const size_t step = level.shape.pixel_size();
  const Bytes pixels = plain_pixels(level, area).bytes.take();
  Content content{Form::differences};
  uint8_t* out = std::copy_n(pixels.data(), step, content.bytes.grow(pixels.size()));
  std::transform(pixels.data() + step, pixels.data() + pixels.size(), pixels.data(), out,
                 std::minus<uint8_t>());
  return content;
}

template <size_t kPixelSize>
void look_up(ByteSpan indices, ByteSpan palette, const Area& area, Image& level) {
  expect(
      palette.size() % kPixelSize == 0 && std::ranges::max(indices) < palette.size() / kPixelSize,
      "a colour is not in the palette");
  for (size_t y = 0; y < area.height; ++y) {
    uint8_t* pixel = level.pixel(area.x, area.y + y);
    for (const uint8_t index : indices.subspan(y * area.width, area.width)) {
      std::memcpy(pixel, &palette[index * kPixelSize], kPixelSize);
      pixel += kPixelSize;
    }
  }
}

}  // namespace

bool has_few_colours(const Image& level, const Tile& tile) {
  // Prediction spends bits on each of the colours between those that occur. It loses where they
  // are few, and grey pictures have few to start with.
  constexpr size_t kSamples = 2048;
  constexpr size_t kFewGreys = 24;
  const Area area(tile);
  const size_t pixels = area.width * area.height;
  const size_t few = std::min(level.shape.pixel_size() == 1 ? kFewGreys : kMaxPalette, pixels / 8);
  return with_pixel_size(level.shape, [&](auto size) {
    ColourNumbers<kMaxPalette> numbers;
    for (size_t i = 0; i < pixels; i += (pixels / kSamples) | 1) {
      const uint8_t* pixel = level.pixel(area.x + (i % area.width), area.y + (i / area.width));
      if (numbers.number(pixel_value<size>(pixel)).value_or(few) >= few) return false;
    }
    return true;
  });
}

Bytes try_zstd_tile(const Image& level, const Tile& tile, size_t size_to_beat, uint32_t effort) {
  // Differences seldom win where pixels shrink poorly, and trying them takes time.
  constexpr size_t kPromisingRatio = 6;
  const Area area(tile);
  Content content = indices_or_pixels(level, area);
  Bytes frame = zstd_compress(content.bytes.bytes(), kTrialLevel);
  if (effort > 1 ||
      frame.size() * kPromisingRatio < area.width * area.height * level.shape.pixel_size()) {
    Content other = differences(level, area);
    if (Bytes trial = zstd_compress(other.bytes.bytes(), kTrialLevel);
        trial.size() < frame.size()) {
      content = std::move(other);
      frame = std::move(trial);
    }
  }
  if (effort == 1 && frame.size() > size_to_beat * 9 / 8) return {};
  const Bytes thorough = zstd_compress(content.bytes.bytes(), kLevelByEffort.at(effort - 1));
  ByteWriter out;
  out.put(content.form);
  out.append(thorough.size() < frame.size() ? thorough : frame);
  return out.take();
}

void decode_zstd_tile(ByteSpan bytes, const Tile& tile, Image& level) {
  const Area area(tile);
  const size_t pixel_size = level.shape.pixel_size();
  const size_t pixels = area.width * area.height;
  ByteReader reader(bytes);
  const auto form = reader.get<Form>();
  expect(form <= Form::indices, "a tile's form is unknown");
  Bytes content = zstd_decompress(reader.take_rest(), form == Form::indices
                                                          ? pixels + (kMaxPalette * pixel_size)
                                                          : pixels * pixel_size);
  ByteReader parts(content);
  if (form == Form::indices) {
    const ByteSpan indices = parts.take(pixels);
    with_pixel_size(level.shape,
                    [&](auto size) { look_up<size>(indices, parts.take_rest(), area, level); });
    return;
  }
  if (form == Form::differences) {
    uint8_t* sums = content.data();
    for (size_t i = pixel_size, end = content.size(); i < end; ++i) sums[i] += sums[i - pixel_size];
  }
  for (size_t y = 0; y < area.height; ++y) {
    copy_bytes(parts.take(area.width * pixel_size), level.pixel(area.x, area.y + y));
  }
}

}  // namespace ptm::lossless
