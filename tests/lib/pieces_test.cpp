#include <glm/ext/matrix_transform.hpp>

#include "formats/ptm/encode.h"
#include "lib/base/random.h"
#include "lib/build/scene_pieces.h"
#include "lib/build/texture_gains.h"
#include "lib/verify/compare_meshes.h"
#include "tests/support/shapes.h"

namespace ptm::test {
namespace {

/// A scene in pieces, with cells that are slices across x.
struct Sliced {
  Sliced(Scene scene, uint32_t slices) : placed(std::move(scene)) {
    cells.tree.nodes.resize((2 * slices) - 1);
    for (const Face& face : placed.soup.faces) {
      const double share =
          (face.centre().x - placed.soup.bounds.min.x) / placed.soup.bounds.size().x;
      cells.owners.push_back(static_cast<uint16_t>(share * slices));
    }
    pieces = make_pieces(placed, Sheets(placed, false), cells, precision, log);
  }

  /// With as many levels of each piece as `levels_of` says.
  [[nodiscard]] std::vector<Mesh> meshes(const std::function<size_t(size_t)>& levels_of) const {
    std::vector<PlacedMeshes> all;
    for (scene::Piece piece : pieces) {
      const size_t kept = piece.levels.empty() ? 0 : levels_of(piece.levels.size());
      for (size_t level = kept; level < piece.levels.size(); ++level)
        piece.stream.resize(piece.stream.size() - piece.levels[level].size);
      all.push_back({std::make_shared<const std::vector<Mesh>>(piece.meshes())});
    }
    for (const scene::Piece& piece : pieces) {
      for (const auto& [shape, transform] : piece.placements)
        all.push_back({all[shape].meshes, transform});
    }
    all.erase(all.begin() + cells.tree.cell_count(), all.begin() + std::ssize(pieces));
    return flatten(all);
  }

  void expect_the_source() const {
    const std::vector<Mesh> whole = meshes(std::identity());
    EXPECT_NO_THROW(compare_meshes(placed.meshes, whole, precision, glm::dvec3(0)));
  }

  [[nodiscard]] size_t bytes() const {
    size_t sum = 0;
    for (const scene::Piece& piece : pieces) sum += piece.stream.size();
    return sum;
  }

  Log log;
  PlacedScene placed;
  pmesh::Precision precision{.uv_bits = std::vector<uint8_t>(8, 12), .grid = 0x1p-12};
  Cells cells;
  std::vector<scene::Piece> pieces;
};

TEST(Pieces, NoMixOfLevelsCracksASurfaceAndTheLastIsTheSource) {
  const Sliced sliced(scene_of({ball(60, 0.03)}), 5);
  sliced.expect_the_source();
  const std::vector<Mesh> bases = sliced.meshes([](size_t) { return 1U; });
  EXPECT_LT(triangle_count(bases), sliced.placed.soup.faces.size() / 3);
  EXPECT_NEAR(area_of(bases) / area_of(sliced.placed.meshes), 1, 0.05);
  Random random(1);
  for (int trial = 0; trial < 8; ++trial) {
    const std::vector<Mesh> mixed =
        sliced.meshes([&](size_t count) { return 1 + random.below(count); });
    EXPECT_FALSE(edges_by_triangles(mixed).contains(1)) << trial;
  }
}

TEST(Pieces, TheBaseOfAWallStillReachesItsEdges) {
  const Sliced sliced(
      scene_of({quad_grid(50, 50, [](glm::dvec2 uv) { return glm::dvec3(uv * 4.0, 0); })}), 2);
  const std::vector<Mesh> bases = sliced.meshes([](size_t) { return 1U; });
  EXPECT_LT(triangle_count(bases), 1000);
  EXPECT_NEAR(area_of(bases), area_of(sliced.placed.meshes), 1e-3);
}

TEST(Pieces, CopiesArePaidForOnceHoweverTheyAreTurnedStretchedOrCut) {
  Scene scene = scene_of({ball(30, 0.03)});
  const size_t one = Sliced(scene, 1).bytes();
  Random random(2);
  for (int copy = 1; copy < 12; ++copy) {
    const glm::dmat4 place = glm::rotate(glm::translate(glm::dmat4(1), {3 * copy, 0, 0}),
                                         random.uniform() * 6, random.in_ball());
    scene.instances.push_back(
        {0, glm::scale(place, {copy % 2 == 0 ? 1 : -1, random.between(0.5, 1), 1})});
  }
  const Sliced sliced(scene, 2);
  sliced.expect_the_source();
  EXPECT_LT(sliced.bytes(), one * 3 / 2);
  Sliced(scene, 7).expect_the_source();
}

TEST(Pieces, NormalsAndUvsStayTrueInSquashedCopiesAndBesideHugeUvs) {
  Mesh mesh = faceted(torus(8));
  for (Vertex& vertex : mesh.vertices)
    vertex.normal = glm::normalize(vertex.normal + glm::vec3(0.02F, 0, 0));
  mesh.vertices[0].uv[0].x = 1e6F;
  Scene scene = scene_of({mesh});
  for (const double width : {0.12, 0.01})
    scene.instances.push_back(
        {0, glm::scale(glm::translate(glm::dmat4(1), {0, 100 * width, 0}), {width, 1, 1})});
  Sliced(scene, 1).expect_the_source();
}

TEST(Pieces, TanglesComeBackWhole) {
  for (uint64_t seed = 0; seed < 20; ++seed) Sliced(scene_of(tangle(seed)), 3).expect_the_source();
}

TEST(CompareMeshes, PairsTrianglesThatAreAlikeWithinTheirRoundingButNoneTwice) {
  const auto sheets = [](const std::vector<float>& heights) {
    std::vector<Mesh> meshes;
    meshes.reserve(heights.size());
    for (const float y : heights)
      meshes.push_back({0, {}, {{{0, y, 0}}, {{9, y, 0}}, {{0, y, 9}}}, {{0, 1, 2}}});
    return meshes;
  };
  const pmesh::Precision precision{.uv_bits = {12}, .grid = 1};
  EXPECT_NO_THROW(compare_meshes(sheets({1.5, 0.6F}), sheets({1, 2}), precision, glm::dvec3(0)));
  EXPECT_THROW(compare_meshes(sheets({1, 0.6F}), sheets({1, 2}), precision, glm::dvec3(0)), Error);
}

TEST(TextureGains, AChequerboardGainsAllAtTheLevelOfItsSquares) {
  Image image = Image::blank({32, 32, 1, 8});
  for (size_t i = 0; i < image.data.size(); ++i)
    image.data[i] = ((i % 32 / 4) + (i / 32 / 4)) % 2 == 0 ? 100 : 132;
  const std::vector<scene::TextureLevel> levels =
      measure_levels(lossless::encode(image, {}), mip_chain(image), false);
  ASSERT_EQ(levels.size(), 6);
  for (size_t i = 0; i < levels.size(); ++i)
    EXPECT_NEAR(levels[i].gain(), i == 3 ? 16 * 16 : 0, 1e-3) << i;
  EXPECT_EQ(levels[3].reach(), 2);
}

}  // namespace
}  // namespace ptm::test
