#include <glm/ext/matrix_transform.hpp>
#include <numeric>

#include "lib/build/stages.h"
#include "lib/cells/hull.h"
#include "lib/cells/start.h"
#include "lib/cells/vantage.h"
#include "tests/support/rooms.h"
#include "tests/support/shapes.h"

namespace ptm::test {
namespace {

/// Möller and Trumbore's test, against every face that is drawn from this side.
std::optional<size_t> first_face_hit(const Soup& soup, const glm::dvec3& origin,
                                     const glm::dvec3& direction) {
  std::optional<size_t> nearest;
  double range = INFINITY;
  for (size_t i = 0; i < soup.faces.size(); ++i) {
    const auto& [a, b, c] = soup.faces[i].corners;
    const glm::dvec3 from = origin - glm::dvec3(a);
    const glm::dvec3 p = glm::cross(direction, glm::dvec3(c - a));
    const glm::dvec3 q = glm::cross(from, glm::dvec3(b - a));
    const glm::dvec3 tuv =
        glm::dvec3(glm::dot(glm::dvec3(c - a), q), glm::dot(from, p), glm::dot(direction, q)) /
        glm::dot(glm::dvec3(b - a), p);
    if (soup.faces[i].shows_along(direction) && tuv.x > 0 && tuv.x < range && tuv.y >= 0 &&
        tuv.z >= 0 && tuv.y + tuv.z <= 1) {
      range = tuv.x;
      nearest = i;
    }
  }
  return nearest;
}

struct Rooms {
  explicit Rooms(const std::vector<Partition>& partitions, double degrees = 0)
      : placed(import_scene(write_rooms(folder, partitions), {}, log)),
        turn(glm::rotate(glm::dmat4(1), glm::radians(degrees), {0, 1, 0})) {
    for (Instance& instance : placed.scene.instances) instance.transform = turn;
    compute();
  }

  void compute() {
    placed.soup = Soup(flatten(placed.scene), placed.scene.materials);
    cells = compute_cells(placed.soup, placed.repeats, placed.scene.origin, {96}, log);
  }

  [[nodiscard]] const CellLinks& links_at(const glm::dvec3& point) const {
    return cells.links.at(cells.tree.cell_at(turn * glm::dvec4(point, 1)).value_or(UINT32_MAX));
  }

  /// How many triangles within that room the point's PVS has.
  [[nodiscard]] size_t visible_in_room(const glm::dvec3& point, int room) const {
    size_t count = 0;
    for (size_t i = 0; i < cells.owners.size(); ++i) {
      const double x = (glm::dvec4(placed.soup.faces[i].centre(), 0) * turn).x - (5 * room);
      if (x > 0.01 && x < 3.99 && std::ranges::binary_search(links_at(point).pvs, cells.owners[i]))
        ++count;
    }
    return count;
  }

  TempFolder folder;
  Log log;
  PlacedScene placed;
  glm::dmat4 turn;
  Cells cells;
};

constexpr glm::dvec3 kInFirstRoom(1, 1.5, 2);

TEST(Visibility, AWallHidesTheNextRoomAtAnyAngle) {
  for (const double degrees : {0, 30}) {
    const Rooms rooms({Partition::wall, Partition::window}, degrees);
    EXPECT_GT(rooms.visible_in_room(kInFirstRoom, 0), 100) << degrees;
    EXPECT_EQ(rooms.visible_in_room(kInFirstRoom, 1) + rooms.visible_in_room(kInFirstRoom, 2), 0)
        << degrees;
  }
}

TEST(Visibility, WindowsGlassAndCutOutsHideNothing) {
  for (const Partition partition : {Partition::window, Partition::glass, Partition::cut_out}) {
    const Rooms rooms({partition, Partition::wall});
    EXPECT_GT(rooms.visible_in_room(kInFirstRoom, 1), 0);
    EXPECT_EQ(rooms.visible_in_room(kInFirstRoom, 2), 0);
  }
}

TEST(Visibility, TransmissiveGlassHidesNothing) {
  for (const bool transmits : {false, true}) {
    Rooms rooms({Partition::glass});
    Material& glass = *std::ranges::find(rooms.placed.scene.materials, "glass", &Material::name);
    glass.alpha_mode = AlphaMode::opaque;
    glass.transmits = transmits;
    rooms.compute();
    EXPECT_EQ(rooms.visible_in_room(kInFirstRoom, 1) > 0, transmits);
  }
}

TEST(Visibility, WhatABruteForceRayHitsIsInThePvs) {
  const Rooms rooms({Partition::window, Partition::window, Partition::window});
  Random random(5);
  for (int i = 0; i < 1500; ++i) {
    const glm::dvec3 eye{random.between(0.1, 18.9), random.between(0.1, 2.9),
                         random.between(0.1, 3.9)};
    // Mostly along the row, where the long views are.
    const auto face =
        first_face_hit(rooms.placed.soup, eye, random.in_ball() * glm::dvec3(6, 1, 1));
    if (!face) continue;
    ASSERT_THAT(rooms.links_at(eye).pvs, ::testing::Contains(rooms.cells.owners[*face]))
        << "ray " << i;
  }
}

TEST(Partition, CellsAreConvexFillTheBoxAndTouchTheirNeighbours) {
  const Rooms rooms({Partition::window, Partition::wall}, 30);
  const CellTree& tree = rooms.cells.tree;
  const std::vector<Hull> hulls = hulls_of(tree);
  ASSERT_THAT(hulls.size(), ::testing::AllOf(::testing::Ge(48), ::testing::Le(96)));
  Random random(1);
  double volume = 0;
  for (uint32_t cell = 0; cell < hulls.size(); ++cell) {
    const HullSampler sampler(hulls[cell]);
    volume += sampler.volume();
    for (int i = 0; i < 20; ++i) ASSERT_EQ(tree.cell_at(sampler.inside(random)), cell);
    for (const uint32_t neighbour : rooms.cells.links[cell].neighbours) {
      EXPECT_THAT(rooms.cells.links[neighbour].neighbours, ::testing::Contains(cell));
      const Box a = hulls[cell].bounds();
      const Box b = hulls[neighbour].bounds();
      const glm::vec3 gap = glm::max(a.min - b.max, b.min - a.max);
      EXPECT_LT(std::max({gap.x, gap.y, gap.z}), 1e-3);
    }
  }
  const glm::dvec3 size = tree.bounds.size();
  EXPECT_NEAR(volume / (size.x * size.y * size.z), 1, 1e-5);
  EXPECT_FALSE(rooms.links_at(kInFirstRoom).neighbours.empty());
}

TEST(Partition, AWalkStartsIndoorsAtEyeHeight) {
  const Rooms rooms({Partition::wall});
  const glm::dvec3 eye = start_viewpoint(rooms.placed.soup, glm::dvec3(0)).eye;
  EXPECT_NEAR(eye.y, 1.7, 1e-6);
  EXPECT_LT(std::fmod(eye.x, 5), 4);
}

TEST(Coverage, HintsSumToOneAndMatchTheSolidAngles) {
  Rooms rooms({Partition::window});
  add_coverage(rooms.placed.meshes, rooms.placed.scene.materials, rooms.cells, {64}, rooms.log);
  for (const CellLinks& links : rooms.cells.links) {
    const std::vector<double> ach = links.ach();
    ASSERT_EQ(ach.size(), links.pvs.size());
    ASSERT_NEAR(std::accumulate(ach.begin(), ach.end(), 0.0), 1, 1e-12);
  }
  // Rays through uniform points of a cube's faces weigh directions as its pixels do.
  constexpr int kRays = 2500;
  const uint32_t cell = rooms.cells.tree.cell_at(kInFirstRoom).value_or(0);
  const HullSampler hull(hulls_of(rooms.cells.tree)[cell]);
  std::map<uint32_t, double> pixels;
  int hits = 0;
  Random random(2);
  for (int i = 0; i < kRays; ++i) {
    glm::dvec3 direction{random.between(-1, 1), random.between(-1, 1), random.between(-1, 1)};
    direction[i % 3] = i % 2 == 0 ? 1 : -1;
    const auto face = first_face_hit(rooms.placed.soup, hull.inside(random), direction);
    if (!face) continue;
    ++pixels[rooms.cells.owners[*face]];
    ++hits;
  }
  const CellLinks& links = rooms.cells.links[cell];
  for (size_t i = 0; i < links.pvs.size(); ++i)
    EXPECT_NEAR(links.ach()[i], pixels[links.pvs[i]] / hits, 0.03) << links.pvs[i];
}

TEST(Coverage, AHintTellsHowFinelyAMaterialIsSampled) {
  // From the middle of a cube, each face spans two radians' worth of pixels.
  std::vector<Mesh> faces;
  for (int i = 0; i < 6; ++i) {
    faces.push_back(quad_grid(9, 9, [&](glm::dvec2 uv) {
      glm::dvec3 point(i % 2 == 0 ? 5 : -5);
      point[((i / 2) + 1) % 3] = (10 * uv.x) - 5;
      point[((i / 2) + 2) % 3] = (10 * uv.y) - 5;
      return point;
    }));
    faces.back().material = i == 0 ? 1 : 0;
  }
  for (Vertex& vertex : faces[0].vertices) vertex.uv[0] *= 16;
  std::vector<Material> materials(2, {.double_sided = true});
  for (Material& material : materials) material.texture(TextureRole::base_color) = TextureUse();
  Cells cells{.tree = {{glm::vec3(-0.01F), glm::vec3(0.01F)}, {{}}},
              .links = {{{}, {0}}},
              .owners = std::vector<uint16_t>(triangle_count(faces))};
  Log log;
  add_coverage(faces, materials, cells, {}, log);
  const std::vector<MaterialHint>& hints = cells.links[0].materials;
  ASSERT_EQ(hints.size(), 2);
  EXPECT_NEAR(hints[0].coverage.share(), 5.0 / 6, 0.015);
  EXPECT_NEAR(hints[1].coverage.share(), 1.0 / 6, 0.015);
  EXPECT_EQ(hints[0].footprint.octaves(), -1);
  EXPECT_EQ(hints[1].footprint.octaves(), 3);
}

TEST(Vantage, AFarSkyChangesNeitherTheRangeNorTheStart) {
  const Rooms rooms({Partition::wall});
  std::vector<Mesh> meshes = rooms.placed.meshes;
  meshes.push_back(transformed(ball(4), glm::scale(glm::dmat4(1), glm::dvec3(900, 20, 900))));
  for (Triangle& triangle : meshes.back().triangles) std::swap(triangle[0], triangle[1]);
  const Soup soup(meshes, rooms.placed.scene.materials);
  EXPECT_LT(usual_range(soup, RayCaster(soup)), 10);
  EXPECT_TRUE(rooms.placed.soup.bounds.contains(start_viewpoint(soup, glm::dvec3(0)).eye));
}

}  // namespace
}  // namespace ptm::test
