#include "formats/cells/cells.h"
#include "formats/scene/pack.h"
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
  Material material{.name = "a \"quoted\"\n</script> name",
                    .base_color = {0.1F, 0.2F, 0.3F, 0.4F},
                    .emissive = {2, 0, 0},
                    .metallic = 0.7F,
                    .alpha_mode = AlphaMode::mask,
                    .alpha_cutoff = 0.25F,
                    .double_sided = true};
  material.texture(TextureRole::normal) =
      TextureUse{0, 1, {Wrap::mirror, Wrap::clamp}, true, {{1, 2}, {3, 4}, 0.1F}};
  return {{5400000, 1, 2},
          0x1p-10,
          "0123456789abcdef.map",
          "0123456789abcdef.previews",
          {{"start", {5400000.301, 1, 2}, {1, 2, 3}, 60}},
          {material, Material()},
          {{"wall.png", "fedcba9876543210.ptm"}}};
}

Mesh random_mesh(Random& random, size_t triangles) {
  Mesh mesh{0, {true, 2, true}};
  for (uint32_t i = 0; i < triangles + 2; ++i) {
    const glm::vec3 uv = random.in_ball() * 300.0;
    mesh.vertices.push_back({random.in_ball() * 50.0,
                             glm::normalize(random.in_ball()),
                             {glm::vec2(uv), glm::vec2(uv.z)},
                             glm::vec4(glm::abs(random.in_ball()), 0.5)});
    if (i >= 2) mesh.triangles.push_back({i, static_cast<uint32_t>(random.below(i)), i - 1});
  }
  return mesh;
}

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
                    {{{1}, {0, 2}, {30, 10}}, {{0}, {1}, {1}}, {{}, {0, 1, 2}, {0, 0, 9}}},
                    {2, 0, 0, 1}};
  const Bytes file = encode_cells(cells);
  EXPECT_TRUE(decode_cells(file) == cells);
  EXPECT_THAT(cells.links[0].ach(), ::testing::ElementsAre(0.75, 0.25));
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

TEST(SceneRoot, CannotNameAFileOutsideItsFolder) {
  for (const char* name : {"../0123456789abcdef.ptm", "/etc/passwd", "0123456789abcdef./../x",
                           "http://localhost/x.ptm", ""}) {
    scene::Root root = sample_root();
    root.textures[0].file = name;
    EXPECT_THAT(failure_of([&] { scene::decode_root(scene::encode_root(root)); }),
                HasSubstr("not of its folder"))
        << name;
  }
}

TEST(SceneGeometry, KeepsEachCornerWithinHalfAStep) {
  Random random(2);
  const Mesh mesh = random_mesh(random, 500);
  const scene::CodedGeometry coded = scene::encode_geometry({mesh}, {0x1p-10, {13}});
  const Mesh decoded =
      scene::decode_geometry(coded.bytes, {coded.triangles, coded.vertices, 1}, 0x1p-10).at(0);
  ASSERT_EQ(decoded.triangles.size(), mesh.triangles.size());
  for (size_t corner = 0; corner < 3 * mesh.triangles.size(); ++corner) {
    const Vertex& a = mesh.vertices[mesh.triangles[corner / 3][corner % 3]];
    const Vertex& b = decoded.vertices.at(decoded.triangles[corner / 3][corner % 3]);
    ASSERT_LE(glm::distance(a.position, b.position), 0x1p-11 * std::sqrt(3));
    ASSERT_LE(glm::distance(a.normal, b.normal), 0.0043);
    ASSERT_LE(std::max(glm::distance(a.uv[0], b.uv[0]), glm::distance(a.uv[1], b.uv[1])),
              0x1p-14 * 1.415);
    ASSERT_LE(glm::distance(a.color, b.color), 1.0 / 4095);
  }
}

TEST(ScenePacks, EachPieceDecodesAloneAndOnlyAsItsOwnCell) {
  Random random(3);
  const scene::Precision precision{0x1p-10, {13}};
  const CellLinks links{{1}, {0, 2}, {3, 1}};
  const std::vector<scene::CodedCell> cells = {
      {links, scene::encode_geometry({random_mesh(random, 90'000)}, precision)},
      {links, {}},
      {links, scene::encode_geometry({random_mesh(random, 7)}, precision)}};
  scene::Map map{three_cells()};
  const std::vector<scene::NamedFile> packs = scene::encode_packs(cells, map);
  ASSERT_EQ(packs.size(), 2);
  EXPECT_TRUE(scene::decode_map(scene::encode_map(map)) == map);
  const scene::CellEntry& last = map.cells[2];
  EXPECT_TRUE(scene::decode_links(last.links.of(packs[1].bytes), map, 2) == links);
  EXPECT_EQ(triangle_count(
                scene::decode_cell(last.geometry.of(packs[1].bytes), map, 2, precision.grid, 1)),
            7);
  EXPECT_THAT(failure_of([&] { scene::decode_links(last.links.of(packs[1].bytes), map, 1); }),
              HasSubstr("checksum"));
}

}  // namespace
}  // namespace ptm::test
