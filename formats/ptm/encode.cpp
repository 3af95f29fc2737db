#include "formats/ptm/encode.h"

#include "formats/ptm/context_tile.h"
#include "formats/ptm/copies.h"
#include "formats/ptm/header.h"
#include "formats/ptm/loose_pixels.h"
#include "formats/ptm/predicted_tile.h"
#include "formats/ptm/pyramid.h"
#include "formats/ptm/raw_level.h"
#include "formats/ptm/zstd_tile.h"

namespace ptm::lossless {
namespace {

constexpr size_t kPixelsNotWorthAModel = 16;
constexpr size_t kBlocksCheapToTry = 64;

struct CodedTile {
  TileCoding coding = TileCoding::predicted;
  Bytes bytes;
};

/// Empty if it has none.
Repeats blanks_in(const Tile& tile, const std::vector<bool>& blank_cells, const ImageShape& level) {
  constexpr uint32_t kBlocks = kCellSide / 2;
  const size_t columns = level.width / kCellSide;
  Repeats blanks;
  for (uint32_t y = 0; y < tile.height && !blank_cells.empty(); ++y) {
    for (uint32_t x = 0; x < tile.width && (tile.x + x) / kBlocks < columns; x += kBlocks) {
      const size_t cell = ((tile.y + y) / kBlocks * columns) + ((tile.x + x) / kBlocks);
      if (cell >= blank_cells.size() || !blank_cells[cell]) continue;
      blanks.resize(tile.block_count(), Repeat::none);
      std::fill_n(&blanks[(size_t{y} * tile.width) + x], kBlocks, Repeat::blank);
    }
  }
  return blanks;
}

CodedTile encode_quick_tile(const Image& level, const Image& parent, const Tile& tile,
                            const Repeats& blanks, uint32_t effort) {
  const bool recurs = effort > 1 || may_repeat(level, tile);
  const Repeats repeats = recurs ? find_repeats(level, parent, tile, blanks) : blanks;
  CodedTile best{TileCoding::predicted,
                 encode_predicted_tile(level, parent, tile, repeats, effort)};
  const auto consider = [&](TileCoding coding, Bytes bytes) {
    if (!bytes.empty() && bytes.size() < best.bytes.size()) best = {coding, std::move(bytes)};
  };
  if (effort > 1 && !repeats.empty()) {
    consider(TileCoding::predicted, encode_predicted_tile(level, parent, tile, {}, effort));
  }
  if (recurs || tile.block_count() <= kBlocksCheapToTry || has_few_colours(level, tile)) {
    consider(TileCoding::zstd, try_zstd_tile(level, tile, best.bytes.size(), effort));
  }
  return best;
}

bool may_suit_context(const Image& level, const Tile& tile, const CodedTile& quick) {
  // A sample says little of a tile that is mostly calm, and such a one is soon tried.
  constexpr size_t kSoonTried = 12'000;
  const size_t samples = 4 * tile.block_count() * level.shape.channels;
  return quick.coding == TileCoding::zstd ||
         quick.bytes.size() < std::min(kSoonTried, samples / 8) ||
         estimate_context_tile(level, tile) <= quick.bytes.size();
}

CodedTile encode_tile(const Image& level, const Image& parent, const Tile& tile,
                      const Repeats& blanks, uint32_t effort) {
  // A context tile is slow to decode, and must save this much of a hundred.
  const size_t least_gain = effort == kMaxEffort ? 2 : 15;
  CodedTile quick = encode_quick_tile(level, parent, tile, blanks, std::max(effort, 1U));
  if (effort == 0 || level.shape.bits != 8) return quick;
  if (effort == 1 && !may_suit_context(level, tile, quick)) return quick;
  Bytes bytes = encode_context_tile(level, parent, tile);
  if (100 * bytes.size() > (100 - least_gain) * quick.bytes.size()) return quick;
  return {TileCoding::context, std::move(bytes)};
}

/// Empty unless it is smaller than the raw layout. Frees the level when it is, and raises
/// `version` to what it needs.
Bytes try_tiled_level(Image& level, const Image& parent, uint32_t effort, uint8_t& version,
                      ForEach for_each) {
  const std::vector<Tile> tiles = tiles_of(level.shape);
  const Copies copies = effort > 0 ? find_copies(level) : Copies();
  const std::vector<bool> blank_cells = blank_out(copies, parent, level);
  std::vector<CodedTile> coded(tiles.size());
  for_each(tiles.size(), [&](size_t i) {
    coded[i] =
        encode_tile(level, parent, tiles[i], blanks_in(tiles[i], blank_cells, level.shape), effort);
  });
  const Bytes loose = encode_loose_pixels(level, parent);

  ByteWriter out;
  out.put(copies.empty() ? LevelCoding::tiled : LevelCoding::with_copies);
  if (!copies.empty()) write_copies(out, copies);
  size_t content_size = loose.size();
  for (const CodedTile& tile : coded) {
    out.put(tile.coding);
    out.varint(tile.bytes.size());
    content_size += tile.bytes.size();
  }
  if (out.bytes().size() + content_size > raw_level_size(level.shape)) {
    apply_copies(copies, level);
    return {};
  }
  level = {};
  if (!copies.empty() || std::ranges::count(coded, TileCoding::context, &CodedTile::coding) > 0)
    version = 2;
  out.reserve(content_size);
  for (const CodedTile& tile : coded) out.append(tile.bytes);
  out.append(loose);
  return out.take();
}

Bytes encode_level(Image level, const Image& parent, const EncodeOptions& options, uint8_t& version,
                   ForEach for_each) {
  if (!options.raw && level.shape.pixel_count() > kPixelsNotWorthAModel) {
    Bytes tiled = try_tiled_level(level, parent, options.effort, version, for_each);
    if (!tiled.empty()) return tiled;
  }
  ByteWriter out;
  out.put(LevelCoding::raw);
  encode_raw_level(level, out);
  return out.take();
}

}  // namespace

Bytes encode(Image image, const EncodeOptions& options, ForEach for_each) {
  check_shape(image.shape);
  ByteWriter fields;
  write_shape(fields, image.shape);
  std::vector<SectionContent> levels;
  Format format = kFormat;
  format.version = 1;
  while (image.shape.pixel_count() > 1) {
    Image parent = halve(image, for_each);
    levels.push_back(
        {kLevelTag, encode_level(std::move(image), parent, options, format.version, for_each)});
    image = std::move(parent);
  }
  levels.push_back({kLevelTag, std::move(image.data)});
  std::ranges::reverse(levels);
  return write_container(format, fields.bytes(), std::move(levels));
}

}  // namespace ptm::lossless
