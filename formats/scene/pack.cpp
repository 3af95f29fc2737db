#include "formats/scene/pack.h"

#include <fmt/core.h>

#include "formats/common/hash.h"
#include "formats/scene/root.h"

namespace ptm::scene {
namespace {

constexpr char kLinksTag = 'L';
constexpr char kGeometryTag = 'G';
/// Bounds what a host that ignores ranges sends for one request.
constexpr size_t kPackSize = size_t{2} << 20;

/// Seeding the checksum with the cell catches a piece that is whole, but the wrong one.
ByteRange add_piece(ByteWriter& section, ByteSpan content, size_t cell) {
  const size_t begin = section.bytes().size();
  if (!content.empty()) {
    section.append(content);
    section.put(checksum(content, cell));
  }
  return {begin, section.bytes().size()};
}

ByteSpan verified(ByteSpan piece, uint32_t cell) {
  expect(piece.size() > sizeof(uint32_t), "a cell's piece is too short");
  const ByteSpan content = piece.first(piece.size() - sizeof(uint32_t));
  if (ByteReader(piece.subspan(content.size())).get<uint32_t>() != checksum(content, cell)) {
    throw_corrupt(fmt::format("cell {} fails its checksum", cell));
  }
  return content;
}

ByteRange within(const Section& section, ByteRange range) {
  return {section.range.begin + range.begin, section.range.begin + range.end};
}

}  // namespace

std::vector<NamedFile> encode_packs(std::span<const CodedCell> cells, Map& map) {
  std::vector<NamedFile> files;
  while (map.cells.size() < cells.size()) {
    const size_t first = map.cells.size();
    ByteWriter links;
    ByteWriter geometry;
    for (size_t id = first;
         id < cells.size() && links.bytes().size() + geometry.bytes().size() < kPackSize; ++id) {
      const CodedCell& cell = cells[id];
      ByteWriter own_links;
      write_links(own_links, cell.links);
      map.cells.push_back({static_cast<uint32_t>(files.size()),
                           add_piece(links, own_links.bytes(), id),
                           add_piece(geometry, cell.geometry.bytes, id), cell.geometry.triangles,
                           cell.geometry.vertices});
    }
    Bytes file = write_container(kPackFormat, {},
                                 {{kLinksTag, links.take()}, {kGeometryTag, geometry.take()}});
    const Index index = read_container(kPackFormat, file);
    for (CellEntry& entry : std::span(map.cells).subspan(first)) {
      entry.links = within(index.only(kLinksTag), entry.links);
      entry.geometry = within(index.only(kGeometryTag), entry.geometry);
    }
    map.packs.push_back(file_name_for(file, kPackEnding));
    files.push_back({map.packs.back(), std::move(file)});
  }
  return files;
}

CellLinks decode_links(ByteSpan piece, const Map& map, uint32_t cell) {
  ByteReader reader(verified(piece, cell));
  CellLinks links = read_links(reader, map.tree.cell_count());
  expect(!links.coverage.empty(), "a cell has no coverage hints");
  return links;
}

std::vector<Mesh> decode_cell(ByteSpan piece, const Map& map, uint32_t cell, double grid,
                              size_t material_count) {
  const CellEntry& entry = map.cells[cell];
  if (entry.triangles == 0) return {};
  return decode_geometry(verified(piece, cell), {entry.triangles, entry.vertices, material_count},
                         grid);
}

}  // namespace ptm::scene
