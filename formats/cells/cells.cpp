#include "formats/cells/cells.h"

#include <algorithm>

#include "formats/common/zstd.h"

namespace ptm {
namespace {

constexpr char kTreeTag = 'T';
constexpr char kLinksTag = 'L';
constexpr char kOwnersTag = 'O';
constexpr int kZstdLevel = 9;

CellRun run_from(uint32_t first, const Cells& cells) {
  return {first, std::min(kMaxRun, cells.tree.cell_count() - first)};
}

}  // namespace

std::vector<uint32_t> Cells::triangle_counts() const {
  std::vector<uint32_t> counts(tree.cell_count());
  for (const uint16_t owner : owners) ++counts[owner];
  return counts;
}

Bytes encode_cells(const Cells& cells) {
  count_links(cells.links);
  ByteWriter fields;
  fields.put(cells.origin);
  fields.put(cells.fingerprint);
  fields.varint(cells.owners.size());
  ByteWriter tree;
  write_tree(tree, cells.tree);
  ByteWriter links;
  for (uint32_t first = 0; first < cells.links.size(); first += kMaxRun)
    write_links(links, std::span(cells.links).subspan(first, run_from(first, cells).count), first);
  ByteWriter owners;
  for (const uint16_t owner : cells.owners) owners.put(owner);
  return write_container(kCellsFormat, fields.bytes(),
                         {{kTreeTag, tree.take()},
                          {kLinksTag, links.take()},
                          {kOwnersTag, zstd_compress(owners.bytes(), kZstdLevel)}});
}

Cells decode_cells(ByteSpan file) {
  const Index index = read_container(kCellsFormat, file);
  ByteReader fields(index.fields);
  Cells cells{fields.get<glm::dvec3>(), fields.get<uint64_t>()};
  const size_t triangles = within_limit(fields.varint(), kMaxTriangles, "triangles");
  expect(is_within_reach(cells.origin), "the origin is out of range");

  ByteReader tree(index.only(kTreeTag).range.of(file));
  cells.tree = read_tree(tree);
  const uint32_t count = cells.tree.cell_count();
  ByteReader links(index.only(kLinksTag).range.of(file));
  for (uint32_t first = 0, link_count = 0; first < count; first += kMaxRun) {
    std::ranges::move(read_links(links, run_from(first, cells), {count}),
                      std::back_inserter(cells.links));
    link_count = count_links(std::span(cells.links).subspan(first), link_count);
    expect(cells.links.back().coverage.empty() != cells.has_coverage(),
           "only some cells have coverage");
  }
  tree.expect_end();
  links.expect_end();

  const Bytes bytes =
      zstd_decompress(index.only(kOwnersTag).range.of(file), triangles * sizeof(uint16_t));
  ByteReader owners(bytes);
  while (cells.owners.size() < triangles) {
    cells.owners.push_back(owners.get<uint16_t>());
    expect(cells.owners.back() < count, "a triangle's cell is out of range");
  }
  return cells;
}

}  // namespace ptm
