#include "formats/scene/map.h"

#include <algorithm>

#include "formats/common/material_json.h"
#include "formats/common/zstd.h"
#include "formats/pmesh/fields.h"

namespace ptm::scene {
namespace {

constexpr char kMapTag = 'M';
constexpr int kMapZstdLevel = 19;

std::vector<District> read_districts(ByteReader& reader, uint32_t count) {
  std::vector<District> districts(count + 1);
  uint32_t cells = 0;
  for (District& district : districts) {
    const bool is_outside = &district == &districts.back();
    district.cells = {cells, is_outside ? 0 : 1 + reader.varint_below(kMaxRun)};
    cells += district.cells.count;
  }
  within_limit(cells, kMaxCells, "cells");
  for (uint64_t end = 0; District & district : districts) {
    district.page = {end, end + reader.varint_below(UINT32_MAX)};
    end = district.page.end;
  }
  return districts;
}

}  // namespace

uint32_t Map::district_of(uint32_t cell) const {
  const auto after = std::ranges::upper_bound(
      districts, cell, {}, [](const District& district) { return district.cells.first; });
  return static_cast<uint32_t>(after - districts.begin() - 1);
}

Bytes encode_map(const Map& map) {
  ByteWriter out;
  out.put(static_cast<int8_t>(std::ilogb(map.grid)));
  write_catalogue(out, map.textures);
  write_materials(out, map.materials);
  pmesh::write_groups(out, map.groups);
  write_tree(out, map.tree);
  for (const District& district : std::span(map.districts).first(map.outside()))
    out.varint(district.cells.count - 1);
  for (const District& district : map.districts) out.varint(district.page.size());
  out.varint(map.shape_count);
  for (const Shelf* shelf : {&map.pages, &map.bases, &map.details}) write_shelf(out, *shelf);
  return write_container(kMapFormat, {}, {{kMapTag, zstd_compress(out.bytes(), kMapZstdLevel)}});
}

Map decode_map(ByteSpan file) {
  constexpr int kGridOctaves = 100;
  const Section section = read_container(kMapFormat, file).only(kMapTag);
  const Bytes content = zstd_decompress(section.range.of(file), kMaxMapSize);
  ByteReader reader(content);
  Map map{std::ldexp(1.0, reader.get<int8_t>()), read_catalogue(reader)};
  expect(std::abs(std::ilogb(map.grid)) <= kGridOctaves, "the grid is out of range");
  map.materials = read_materials(reader, map.textures.size());
  for (const uint32_t drawn : used_textures(map.materials, Maps::colours))
    expect(!map.textures[drawn].levels.empty(), "a texture that is drawn has no levels");
  map.groups = pmesh::read_groups(reader, map.materials.size());
  map.tree = read_tree(reader);
  map.districts = read_districts(reader, map.tree.cell_count());
  map.shape_count = within_limit(reader.varint(), kMaxShapes, "shapes");
  for (Shelf* shelf : {&map.pages, &map.bases, &map.details}) *shelf = read_shelf(reader);
  for (const District& district : map.districts) (void)map.pages.locate(district.page);
  reader.expect_end();
  return map;
}

}  // namespace ptm::scene
