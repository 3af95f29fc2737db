#include "formats/cells/cells.h"
#include "formats/scene/piece.h"
#include "formats/scene/root.h"
#include "lib/base/random.h"
#include "tests/support/files.h"

namespace ptm::test {
namespace {

using ::testing::HasSubstr;

/// Cell 0 is x < 1. Of the rest, cell 2 is above a slanted plane.
CellTree three_cells() {
  return {{glm::vec3(0), glm::vec3(4)},
          {{{{1, 0, 0}, 1}, 2}, {.cell = 0}, {{{0, 0.6F, 0.8F}, 2}, 4}, {.cell = 1}, {.cell = 2}}};
}

scene::Root sample_root() {
  return {{5400000, 1, 2},
          "0123456789abcdef.map",
          {{"a \"quoted\"\n</script> name", {5400000.301, 1, 2}, {1, 2, 3}, 60}}};
}

scene::Map sample_map() {
  Material material{.name = "a \"quoted\"\n</script> name",
                    .base_color = {0.1F, 0.2F, 0.3F, 0.4F},
                    .emissive = {2, 0, 0},
                    .metallic = 0.7F,
                    .alpha_mode = AlphaMode::mask,
                    .alpha_cutoff = 0.25F,
                    .double_sided = true};
  material.texture(TextureRole::base_color) =
      TextureUse{0, 1, {Wrap::mirror, Wrap::clamp}, true, {{1, 2}, {3, 4}, 0.1F}};
  return {
      0x1p-10,
      {{"wall.png", "fedcba9876543210.ptm", {2, 2, 3, 8}, true, {1, 2, 3, 4}, {{30}, {45, 80, 1}}}},
      {material, Material()}};
}

/// Splits x at random.
CellTree random_tree(uint32_t cells, Random& random) {
  CellTree tree{{glm::vec3(0), glm::vec3(static_cast<float>(cells))}};
  for (std::vector<CellRun> stack = {{0, cells}}; !stack.empty();) {
    const auto [first, count] = stack.back();
    stack.pop_back();
    CellTree::Node& node = tree.nodes.emplace_back();
    if (count == 1) continue;
    const auto behind = static_cast<uint32_t>(1 + random.below(count - 1));
    node = {{{1, 0, 0}, static_cast<float>(first + behind)}, 1};
    stack.insert(stack.end(), {{first + behind, count - behind}, {first, behind}});
  }
  tree.relink();
  return tree;
}

std::vector<CellLinks> random_links(uint32_t cells, Random& random) {
  std::vector<CellLinks> all(cells);
  const auto byte = [&](size_t limit) { return static_cast<uint8_t>(random.below(limit)); };
  for (uint32_t cell = 0; cell < cells; ++cell) {
    for (uint32_t other = 0; other < cells; ++other) {
      if (random.below(30) == 0) all[cell].neighbours.push_back(other);
      if (other != cell && random.below(8) > 0) continue;
      all[cell].pvs.push_back(other);
      all[cell].coverage.push_back({other == cell ? uint8_t{64} : byte(65)});
    }
    if (cell % 3 > 0) all[cell].materials = {{cell % 2, {byte(65)}, {byte(64)}}};
  }
  return all;
}

/// Its stream is noise, which is all the same to its records.
scene::Piece random_piece(const std::vector<uint32_t>& sizes, Random& random) {
  scene::Piece piece{
      .layout = {{-3, 0.5, 7}, 0x1p-10, {1, 2000, 3}, 10, {}, {{1, {true, 1}, true, 12}}},
      .whole = {30, 40}};
  for (const uint32_t size : sizes) {
    piece.levels.push_back({size / 4, size, static_cast<uint8_t>(piece.levels.size())});
    for (uint32_t i = 0; i < size; ++i) piece.stream.push_back(static_cast<uint8_t>(random.next()));
  }
  return piece;
}

/// A folder's files, with no textures.
struct Shelved {
  Shelved(const CellTree& tree, std::span<const CellLinks> links,
          std::span<const scene::Piece> pieces) {
    map.shape_count = static_cast<uint32_t>(pieces.size() - links.size());
    entries = scene::encode_pieces(pieces, map, files);
    map.pages = scene::encode_pages(tree, links, entries, 16, map).finish(files);
  }

  [[nodiscard]] ByteSpan record(const scene::Shelf& shelf, ByteRange addresses) const {
    const scene::Extent extent = shelf.locate(addresses);
    return extent.range.of(std::ranges::find(files, extent.file, &scene::NamedFile::name)->bytes);
  }

  scene::Map map = sample_map();
  std::vector<scene::NamedFile> files;
  std::vector<scene::PieceEntry> entries;
};

TEST(CellTree, CellsAlongASegmentAreThoseOfItsPoints) {
  const CellTree tree = three_cells();
  EXPECT_EQ(tree.cell_at({2, 3, 3}), 2);
  EXPECT_EQ(tree.cell_at({5, 1, 1}), std::nullopt);
  Random random(1);
  std::vector<CellTree::Crossing> crossings;
  for (int i = 0; i < 200; ++i) {
    const glm::dvec3 from = 2.0 + (2.0 * random.in_ball());
    const glm::dvec3 to = 2.0 + (2.0 * random.in_ball());
    tree.cells_along(from, to, crossings);
    ASSERT_EQ(crossings.back().leave, 1);
    for (const auto& [cell, enter, leave] : crossings)
      ASSERT_EQ(tree.cell_at(glm::mix(from, to, random.between(enter, leave))), cell);
  }
}

TEST(CellsFile, ComesBackAsItWasAndRefusesEveryCut) {
  const Cells cells{{1, 2, 3},
                    77,
                    three_cells(),
                    {{{1}, {0, 2}, {{30}, {10}}, {{7, {20}, {33}}}},
                     {{0}, {1}, {{1}}},
                     {{}, {0, 1, 2}, {{0}, {0}, {9}}}},
                    {2, 0, 0, 1}};
  const Bytes file = encode_cells(cells);
  EXPECT_TRUE(decode_cells(file) == cells);
  EXPECT_THAT(cells.links[0].ach(), ::testing::ElementsAre(0.9, 0.1));
  for (size_t size = 0; size < file.size(); ++size) {
    ASSERT_THAT(failure_of([&] { decode_cells(ByteSpan(file).first(size)); }),
                HasSubstr("truncated"));
  }
}

TEST(SceneRoot, ComesBackAsItWasAndNoticesAnyFlippedBit) {
  Bytes file = scene::encode_root(sample_root());
  EXPECT_TRUE(scene::decode_root(file) == sample_root());
  for (size_t i = 0; i < file.size(); ++i) {
    const auto mask = static_cast<uint8_t>(1 << (i % 8));
    file[i] ^= mask;
    ASSERT_THROW(scene::decode_root(file), FormatError) << i;
    file[i] ^= mask;
  }
}

TEST(SceneFolder, CannotNameAFileOutsideItself) {
  for (const char* name : {"../0123456789abcdef.ptm", "/etc/passwd", "0123456789abcdef./../x",
                           "http://localhost/x.ptm", ""}) {
    scene::Root root = sample_root();
    root.map_file = name;
    EXPECT_THAT(failure_of([&] { scene::decode_root(scene::encode_root(root)); }),
                HasSubstr("not of its folder"))
        << name;
    Random random(1);
    for (const bool as_texture : {false, true}) {
      scene::Map map =
          Shelved(three_cells(), random_links(3, random), std::vector<scene::Piece>(3)).map;
      (as_texture ? map.textures[0].file : map.pages.packs[0].file) = name;
      EXPECT_THAT(failure_of([&] { scene::decode_map(scene::encode_map(map)); }),
                  HasSubstr("not of its folder"))
          << name;
    }
  }
}

TEST(ScenePages, EachTellsAllThatItsCellsNeedAndTogetherTheyAreTheTree) {
  constexpr uint32_t kCells = 150;
  Random random(2);
  const CellTree tree = random_tree(kCells, random);
  const std::vector<CellLinks> links = random_links(kCells, random);
  std::vector<scene::Piece> pieces(kCells + 3);
  for (uint32_t i = 0; i < pieces.size(); ++i) {
    if (i >= kCells || i % 4 == 0) pieces[i] = random_piece({10 + i}, random);
    if (i < kCells && i % 7 == 0) pieces[i].placements = {{kCells + (i % 2)}, {kCells + 2}};
  }
  const Shelved shelved(tree, links, pieces);
  const scene::Map map = scene::decode_map(scene::encode_map(shelved.map));
  EXPECT_TRUE(map == shelved.map);
  std::vector<scene::Page> pages;
  pages.reserve(map.districts.size());
  for (uint32_t district = 0; district < map.districts.size(); ++district)
    pages.push_back(
        scene::decode_page(shelved.record(map.pages, map.districts[district].page), map, district));
  EXPECT_TRUE(scene::whole_tree(map, pages) == tree);
  EXPECT_TRUE(pages.back().directory == shelved.entries);
  for (uint32_t cell = 0; cell < kCells; ++cell) {
    const glm::dvec3 point(cell + 0.5);
    const scene::Page& page = pages[map.district_at(point)];
    ASSERT_EQ(map.district_of(cell), map.district_at(point));
    ASSERT_LE(page.links.size(), 16);
    ASSERT_EQ(page.tree.cell_at(point), cell - page.first_cell);
    ASSERT_TRUE(page.links[cell - page.first_cell] == links[cell]);
    for (const uint32_t seen : links[cell].pvs) {
      ASSERT_TRUE(page.entry(seen) == shelved.entries[seen]);
      for (const uint32_t shape : page.entry(seen).shapes)
        ASSERT_TRUE(page.entry(shape) == shelved.entries[shape]);
    }
  }
  EXPECT_THAT(failure_of([&] {
                scene::decode_page(shelved.record(map.pages, map.districts[0].page), map, 1);
              }),
              HasSubstr("checksum"));
}

TEST(ScenePieces, GrowByAnyNumberOfLevelsAndOnlyFromTheirOwnRecords) {
  Random random(3);
  std::vector pieces = {random_piece({50, 700'000}, random), scene::Piece(),
                        random_piece({20, 500, 900, 600'000}, random), random_piece({9}, random)};
  pieces[2].placements = {{3, {0, 0, 2, 0, 0, 1, 0, 0, 0.5, 0, 0, 0, 7, 0, 9, 1}}, {3}};
  const Shelved shelved(three_cells(), random_links(3, random), pieces);
  const scene::Map& map = shelved.map;
  ASSERT_EQ(map.details.packs.size(), 2);
  const ByteSpan base = shelved.record(map.bases, shelved.entries[2].base);
  scene::Piece piece = scene::decode_base(base, map, shelved.entries[2]);
  for (const size_t levels : {3U, 4U}) {
    const ByteSpan records = shelved.record(map.details, piece.details_for(levels));
    EXPECT_THAT(failure_of([&] { piece.add_details(records, 0); }), HasSubstr("checksum"));
    piece.add_details(records, 2);
    EXPECT_EQ(piece.levels_here(), levels);
  }
  piece.details = 0;
  EXPECT_TRUE(piece == pieces[2]);
  EXPECT_THAT(failure_of([&] { scene::decode_base(base, map, shelved.entries[0]); }),
              HasSubstr("checksum"));
}

}  // namespace
}  // namespace ptm::test
