#include "formats/scene/map.h"

#include <algorithm>

#include "formats/common/zstd.h"
#include "formats/scene/root.h"

namespace ptm::scene {
namespace {

constexpr char kMapTag = 'M';
constexpr int kMapZstdLevel = 15;
constexpr size_t kMaxMapSize = size_t{16} << 20;
constexpr uint32_t kMaxCellVertices = 1U << 29;

ByteRange next_range(ByteReader& reader, uint64_t& at) {
  const uint64_t begin = at;
  at += reader.varint_below(UINT32_MAX);
  return {begin, at};
}

void read_pack(ByteReader& reader, Map& map) {
  const auto pack = static_cast<uint32_t>(map.packs.size());
  map.packs.emplace_back(as_text(reader.sized()));
  expect(is_content_name(map.packs.back()), "the map names a file that is not of its folder");
  const size_t first = map.cells.size();
  map.cells.resize(first + reader.varint_below(map.tree.cell_count() - first + 1), {pack});
  const std::span<CellEntry> cells = std::span(map.cells).subspan(first);
  uint64_t at = reader.varint_below(UINT32_MAX);
  for (CellEntry& cell : cells) cell.links = next_range(reader, at);
  at = reader.varint_below(UINT32_MAX);
  for (CellEntry& cell : cells) cell.geometry = next_range(reader, at);
  for (CellEntry& cell : cells) {
    cell.triangles = reader.varint_below(kMaxCellVertices);
    cell.vertices = reader.varint_below(kMaxCellVertices);
    expect((cell.triangles == 0) == (cell.geometry.size() == 0),
           "a cell's triangles have no bytes");
  }
}

}  // namespace

Bytes encode_map(const Map& map) {
  ByteWriter out;
  write_tree(out, map.tree);
  for (uint32_t pack = 0; pack < map.packs.size(); ++pack) {
    const auto cells = std::ranges::equal_range(map.cells, pack, {}, &CellEntry::pack);
    out.sized(as_bytes(map.packs[pack]));
    out.varint(cells.size());
    out.varint(cells.front().links.begin);
    for (const CellEntry& cell : cells) out.varint(cell.links.size());
    out.varint(cells.front().geometry.begin);
    for (const CellEntry& cell : cells) out.varint(cell.geometry.size());
    for (const CellEntry& cell : cells) {
      out.varint(cell.triangles);
      out.varint(cell.vertices);
    }
  }
  return write_container(kMapFormat, {}, {{kMapTag, zstd_compress(out.bytes(), kMapZstdLevel)}});
}

Map decode_map(ByteSpan file) {
  const Section section = read_container(kMapFormat, file).only(kMapTag);
  const Bytes content = zstd_decompress(section.range.of(file), kMaxMapSize);
  ByteReader reader(content);
  Map map{read_tree(reader)};
  while (map.cells.size() < map.tree.cell_count()) read_pack(reader, map);
  reader.expect_end();
  return map;
}

}  // namespace ptm::scene
