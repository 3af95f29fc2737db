#include "formats/ptm/encode.h"

#include "formats/ptm/context_tile.h"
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

CodedTile encode_quick_tile(const Image& level, const Image& parent, const Tile& tile,
                            uint32_t effort) {
  const bool recurs = effort > 1 || may_repeat(level, tile);
  const Repeats repeats = recurs ? find_repeats(level, parent, tile) : Repeats();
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

CodedTile encode_tile(const Image& level, const Image& parent, const Tile& tile, uint32_t effort) {
  // A context tile is slow to decode, and must save this much of a hundred.
  const size_t least_gain = effort == kMaxEffort ? 2 : 15;
  CodedTile quick = encode_quick_tile(level, parent, tile, std::max(effort, 1U));
  if (effort == 0 || level.shape.bits != 8) return quick;
  if (effort == 1 && quick.coding == TileCoding::predicted &&
      estimate_context_tile(level, tile) > quick.bytes.size())
    return quick;
  Bytes bytes = encode_context_tile(level, parent, tile);
  if (100 * bytes.size() > (100 - least_gain) * quick.bytes.size()) return quick;
  return {TileCoding::context, std::move(bytes)};
}

/// Empty unless it is smaller than the raw layout. Frees the level when it is, and raises
/// `version` to what it needs.
Bytes try_tiled_level(Image& level, const Image& parent, uint32_t effort, uint8_t& version,
                      ForEach for_each) {
  const std::vector<Tile> tiles = tiles_of(level.shape);
  std::vector<CodedTile> coded(tiles.size());
  for_each(tiles.size(),
           [&](size_t i) { coded[i] = encode_tile(level, parent, tiles[i], effort); });
  const Bytes loose = encode_loose_pixels(level, parent);

  ByteWriter out;
  out.put(LevelCoding::tiled);
  size_t content_size = loose.size();
  for (const CodedTile& tile : coded) {
    out.put(tile.coding);
    out.varint(tile.bytes.size());
    content_size += tile.bytes.size();
  }
  if (out.bytes().size() + content_size > raw_level_size(level.shape)) return {};
  level = {};
  if (std::ranges::count(coded, TileCoding::context, &CodedTile::coding) > 0) version = 2;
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
