#include <glm/ext/matrix_transform.hpp>
#include <numeric>

#include "lib/cells/hull.h"
#include "lib/cells/start.h"
#include "lib/pipeline/stages.h"
#include "tests/support/rooms.h"

namespace ptm::test {
namespace {

/// Möller and Trumbore's test, against every face.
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
    if (tuv.x > 0 && tuv.x < range && tuv.y >= 0 && tuv.z >= 0 && tuv.y + tuv.z <= 1) {
      range = tuv.x;
      nearest = i;
    }
  }
  return nearest;
}

struct Rooms {
  explicit Rooms(const std::vector<Partition>& partitions, double degrees = 0)
      : placed(write_rooms(folder, partitions), {}, log),
        turn(glm::rotate(glm::dmat4(1), glm::radians(degrees), {0, 1, 0})) {
    for (Instance& instance : placed.scene.instances) instance.transform = turn;
    placed.soup = Soup(flatten(placed.scene), placed.scene.materials);
    cells = compute_cells(placed.soup, placed.scene.origin, {96}, log);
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
  ASSERT_EQ(hulls.size(), 96);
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
  add_coverage(rooms.placed.soup, rooms.cells, {64}, rooms.log);
  for (const CellLinks& links : rooms.cells.links) {
    const std::vector<double> ach = links.ach();
    ASSERT_EQ(ach.size(), links.pvs.size());
    ASSERT_NEAR(std::accumulate(ach.begin(), ach.end(), 0.0), 1, 1e-12);
  }
  // Rays through uniform points of a cube's faces weigh directions as its pixels do.
  constexpr int kRays = 2500;
  const uint32_t cell = rooms.cells.tree.cell_at(kInFirstRoom).value_or(0);
  const HullSampler hull(hulls_of(rooms.cells.tree)[cell]);
  std::map<uint32_t, double> shares;
  Random random(2);
  for (int i = 0; i < kRays; ++i) {
    glm::dvec3 direction{random.between(-1, 1), random.between(-1, 1), random.between(-1, 1)};
    direction[i % 3] = i % 2 == 0 ? 1 : -1;
    shares[rooms.cells.owners.at(
        first_face_hit(rooms.placed.soup, hull.inside(random), direction).value_or(SIZE_MAX))] +=
        1.0 / kRays;
  }
  const CellLinks& links = rooms.cells.links[cell];
  for (size_t i = 0; i < links.pvs.size(); ++i)
    EXPECT_NEAR(links.ach()[i], shares[links.pvs[i]], 0.03) << links.pvs[i];
}

}  // namespace
}  // namespace ptm::test
