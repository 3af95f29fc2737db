#include "formats/scene/map.h"

#include <algorithm>

#include "formats/common/material_json.h"
#include "formats/common/zstd.h"
#include "formats/pmesh/fields.h"
#include "formats/scene/grid.h"

namespace ptm::scene {
namespace {

constexpr char kMapTag = 'M';
constexpr char kStandInsTag = 's';
constexpr char kSheetsTag = 'h';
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

Bytes encode_sheet_sources(const Map& map) {
  ByteWriter out;
  for (uint32_t material = 0; material < map.materials.size(); ++material) {
    const auto found = map.sheet_sources.find(material);
    out.varint(found == map.sheet_sources.end() ? 0 : found->second + 1);
  }
  return zstd_compress(out.bytes(), kMapZstdLevel);
}

std::map<uint32_t, uint32_t> decode_sheet_sources(ByteSpan section, size_t material_count) {
  const Bytes content = zstd_decompress(section, kMaxMapSize);
  ByteReader reader(content);
  std::map<uint32_t, uint32_t> sources;
  for (uint32_t material = 0; material < material_count; ++material) {
    if (const uint32_t code = reader.varint_below(material + 2); code > 0)
      sources[material] = code - 1;
  }
  reader.expect_end();
  return sources;
}

}  // namespace

std::vector<Material> Map::materials_to_draw() const {
  std::vector<Material> all = materials;
  if (stand_ins) all.push_back(stand_ins->material());
  return all;
}

uint32_t Map::district_of(uint32_t cell) const {
  const auto after = std::ranges::upper_bound(
      districts, cell, {}, [](const District& district) { return district.cells.first; });
  return static_cast<uint32_t>(after - districts.begin() - 1);
}

Bytes encode_map(const Map& map) {
  ByteWriter out;
  write_grid(out, map.grid);
  write_catalogue(out, map.textures);
  write_materials(out, map.materials);
  pmesh::write_groups(out, map.groups);
  write_tree(out, map.tree);
  for (const District& district : std::span(map.districts).first(map.outside()))
    out.varint(district.cells.count - 1);
  for (const District& district : map.districts) out.varint(district.page.size());
  out.varint(map.shape_count);
  for (const Shelf* shelf : {&map.pages, &map.bases, &map.details}) write_shelf(out, *shelf);
  std::vector<SectionContent> sections = {{kMapTag, zstd_compress(out.bytes(), kMapZstdLevel)}};
  if (map.stand_ins) sections.push_back({kStandInsTag, encode_stand_ins(*map.stand_ins)});
  if (!map.sheet_sources.empty()) sections.push_back({kSheetsTag, encode_sheet_sources(map)});
  return write_container(kMapFormat, {}, std::move(sections));
}

Map decode_map(ByteSpan file) {
  const Index index = read_container(kMapFormat, file);
  const auto section = [&](char tag) { return index.only(tag).range.of(file); };
  const Bytes content = zstd_decompress(section(kMapTag), kMaxMapSize);
  ByteReader reader(content);
  Map map{read_grid(reader), read_catalogue(reader)};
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
  if (!index.all(kStandInsTag).empty())
    map.stand_ins = decode_stand_ins(section(kStandInsTag), map.cell_count());
  if (!index.all(kSheetsTag).empty())
    map.sheet_sources = decode_sheet_sources(section(kSheetsTag), map.materials.size());
  return map;
}

}  // namespace ptm::scene
