#include "formats/ptm/decode.h"

#include "formats/ptm/context_tile.h"
#include "formats/ptm/copies.h"
#include "formats/ptm/loose_pixels.h"
#include "formats/ptm/predicted_tile.h"
#include "formats/ptm/raw_level.h"
#include "formats/ptm/zstd_tile.h"

namespace ptm::lossless {
namespace {

struct TileEntry {
  TileCoding coding = TileCoding::predicted;
  uint64_t size = 0;
  ByteSpan bytes;
};

Image decode_tiled_level(ByteReader& reader, const Image& parent, const ImageShape& shape,
                         uint8_t version, ForEach for_each) {
  const std::vector<Tile> tiles = tiles_of(shape);
  std::vector<TileEntry> entries(tiles.size());
  for (TileEntry& entry : entries) {
    entry = {reader.get<TileCoding>(), reader.varint()};
    expect(entry.coding <= (version > 1 ? TileCoding::context : TileCoding::zstd),
           "a tile's coding is unknown");
  }
  for (TileEntry& entry : entries) entry.bytes = reader.take(entry.size);

  Image level = Image::blank(shape, for_each);
  for_each(tiles.size(), [&](size_t i) {
    if (entries[i].coding == TileCoding::predicted) {
      decode_predicted_tile(entries[i].bytes, parent, tiles[i], level);
    } else if (entries[i].coding == TileCoding::context) {
      decode_context_tile(entries[i].bytes, parent, tiles[i], level);
    } else {
      decode_zstd_tile(entries[i].bytes, tiles[i], level);
    }
  });
  decode_loose_pixels(reader.take_rest(), parent, level);
  return level;
}

}  // namespace

Image decode_level(const Header& header, uint32_t level, ByteSpan bytes, const Image* parent,
                   ForEach for_each) {
  const ImageShape shape = header.shape.level(level);
  ByteReader reader(header.levels.at(level).verified(bytes));
  if (shape.pixel_count() == 1) {
    expect(bytes.size() == shape.byte_size(), "the smallest level has the wrong size");
    return {shape, to_bytes(bytes)};
  }
  if (parent == nullptr || parent->shape != shape.level(1)) {
    throw std::invalid_argument("a level needs the one above it");
  }
  const auto coding = reader.get<LevelCoding>();
  if (coding == LevelCoding::raw) return decode_raw_level(reader.take_rest(), *parent, shape);
  const bool has_copies = coding == LevelCoding::with_copies && header.version > 1;
  expect(coding == LevelCoding::tiled || has_copies, "a level's coding is unknown");
  const Copies copies = has_copies ? read_copies(reader, shape) : Copies();
  Image image = decode_tiled_level(reader, *parent, shape, header.version, for_each);
  apply_copies(copies, image);
  return image;
}

Image decode(ByteSpan prefix, uint32_t level, ForEach for_each) {
  const Header header = whole_header(prefix);
  const uint32_t count = header.shape.level_count();
  check_level(header.shape, level);
  check_level_is_there(level, header.levels[level].range.end, prefix.size());
  Image image;
  for (uint32_t k = count; k-- > level;) {
    image = decode_level(header, k, header.levels[k].range.of(prefix), &image, for_each);
  }
  return image;
}

}  // namespace ptm::lossless
