#include <numbers>

#include "formats/pmesh/decode.h"
#include "lib/base/random.h"
#include "lib/pack/meshes.h"
#include "tests/support/shapes.h"

namespace ptm::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Key;

using Meshes = std::vector<Mesh>;

class Simplify : public ::testing::Test {
 protected:
  void encode(Meshes meshes) {
    coded = encode_mesh(scene_of(std::move(meshes)), {}, {}, "mesh", log);
  }

  /// From the base mesh on, with about a tenth more steps each time.
  void for_each_level(const std::function<void(const Meshes&)>& check) const {
    const pmesh::Stream& stream = coded.stream;
    pmesh::Decoder decoder(stream.layout, stream.whole);
    decoder.feed(stream.bytes);
    for (uint32_t taken = decoder.refine(stream.base_steps);
         taken < stream.steps.size() && !HasFailure();) {
      SCOPED_TRACE(decoder.surface().triangle_count());
      check(decoder.meshes());
      taken += decoder.refine(
          std::min(1 + (taken / 10), static_cast<uint32_t>(stream.steps.size()) - taken));
    }
  }

  /// `outwards` gives the way that the surface faces at a point of it.
  static void expect_no_flips(const Meshes& meshes,
                              const std::function<glm::vec3(glm::vec3)>& outwards) {
    for (const Mesh& mesh : meshes) {
      for (const Triangle& triangle : mesh.triangles) {
        const auto [a, b, c] = mesh.corners(triangle);
        ASSERT_GT(glm::dot(glm::cross(b - a, c - a), outwards(a) + outwards(b) + outwards(c)), 0);
      }
    }
  }

  RecordingLog log;
  CodedMesh coded;
};

TEST_F(Simplify, SeamsHardEdgesAndMaterialsOpenNoCracks) {
  const Mesh whole = ball(40);
  const std::span triangles = whole.triangles;
  Meshes meshes = {submesh(whole, triangles.first(2000)),
                   faceted(submesh(whole, triangles.subspan(2000)))};
  meshes[1].material = 1;
  encode(meshes);
  EXPECT_LE(coded.stream.base().triangles, triangles.size() / 50);
  for_each_level([](const Meshes& level) {
    EXPECT_EQ(level.size(), 2);
    EXPECT_THAT(edges_by_triangles(level), ElementsAre(Key(2)));
    expect_no_flips(level, [](glm::vec3 p) { return p; });
  });
}

TEST_F(Simplify, ATorusKeepsItsHole) {
  encode({torus(48)});
  for_each_level([](const Meshes& level) {
    EXPECT_THAT(edges_by_triangles(level), ElementsAre(Key(2)));
    expect_no_flips(level, [](glm::vec3 p) { return p - glm::normalize(glm::vec3(p.x, 0, p.z)); });
  });
}

TEST_F(Simplify, RoughGroundNeverOverhangs) {
  Random random(1);
  encode({quad_grid(50, 50, [&](glm::dvec2 uv) {
    return glm::dvec3(
        uv.x, (0.05 * std::sin(9 * uv.x) * std::cos(7 * uv.y)) + (0.004 * random.uniform()), uv.y);
  })});
  for_each_level([](const Meshes& level) {
    expect_no_flips(level, [](glm::vec3) { return glm::vec3(0, 1, 0); });
  });
}

TEST_F(Simplify, AFlatSheetKeepsItsOutlineAndTextureOnOneSideOrTwo) {
  const Mesh front = quad_grid(32, 32, [](glm::dvec2 uv) { return glm::dvec3(uv, 0); });
  Mesh back = front;
  for (Triangle& triangle : back.triangles) std::swap(triangle[0], triangle[1]);
  for (const Meshes& source : {Meshes{front}, Meshes{front, back}}) {
    encode(source);
    EXPECT_LE(coded.stream.base().triangles, triangle_count(source) / 100);
    for_each_level([&](const Meshes& level) {
      EXPECT_NEAR(area_of(level), area_of(source), 1e-3);
      for (const Vertex& vertex : level[0].vertices)
        EXPECT_LT(glm::distance(glm::vec2(vertex.position), vertex.uv[0]), 1e-3);
    });
  }
}

TEST_F(Simplify, TheVerticesThatStayAreThoseThatHoldTheTexture) {
  // The texture's middle column is at x = 0.75, and is the only one that is no blend of others.
  encode({quad_grid(32, 32, [](glm::dvec2 uv) {
    return glm::dvec3(std::min(1.5 * uv.x, 0.5 + (0.5 * uv.x)), uv.y, 0);
  })});
  for_each_level([](const Meshes& level) {
    for (const Triangle& triangle : level[0].triangles) {
      const auto [a, b, c] = level[0].corners(triangle);
      EXPECT_TRUE(std::max({a.x, b.x, c.x}) < 0.751 || std::min({a.x, b.x, c.x}) > 0.749);
    }
  });
}

TEST_F(Simplify, SmallLoosePartsComeWholeAndLater) {
  Meshes meshes = {ball(16)};
  Random random(2);
  for (int i = 0; i < 200; ++i) {
    const glm::vec3 place = glm::normalize(random.in_ball()) * 1.2;
    for (Vertex& vertex : meshes.emplace_back(ball(2)).vertices)
      vertex.position = place + (vertex.position * 0.01F);
  }
  encode(meshes);
  EXPECT_LE(coded.stream.base().triangles, 30);
  EXPECT_EQ(log.warnings, "");
  for_each_level([](const Meshes& level) {
    EXPECT_GT(area_of(level), 8);
    EXPECT_FALSE(edges_by_triangles(level).contains(1));
  });
}

TEST_F(Simplify, WhatIsHiddenComesLastUnlessItIsBehindGlass) {
  Meshes meshes = {ball(24), ball(24, 0.2)};
  for (Vertex& vertex : meshes[1].vertices) vertex.position *= 0.7F;
  meshes[1].material = 1;
  Scene scene = scene_of(meshes);
  const auto inner_share = [&] {
    const pmesh::Stream stream = encode_mesh(scene, {}, {}, "mesh", log).stream;
    pmesh::Decoder decoder(stream.layout, stream.whole);
    decoder.feed(stream.bytes);
    decoder.refine(static_cast<uint32_t>(stream.steps.size()) / 5);
    return static_cast<double>(decoder.meshes().at(1).triangles.size()) /
           decoder.surface().triangle_count();
  };
  EXPECT_LT(inner_share(), 0.4);
  scene.materials[0].alpha_mode = AlphaMode::blend;
  EXPECT_GT(inner_share(), 0.55);
}

TEST_F(Simplify, ALargePartThatCannotShrinkGoesWholeAndSparesTheRest) {
  Meshes meshes = {ball(40), {}};
  meshes[1] = quad_grid(300, 3, [](glm::dvec2 uv) {
    const double angle = 2 * std::numbers::pi * std::fmod(uv.y, 1);
    return 0.01 * glm::dvec3((10 + std::cos(angle)) * std::cos(200 * uv.x),
                             (60 * uv.x) + std::sin(angle),
                             (10 + std::cos(angle)) * std::sin(200 * uv.x));
  });
  encode(meshes);
  EXPECT_EQ(log.warnings, "");
  for_each_level([](const Meshes& level) { EXPECT_GT(area_of(level), 10.5); });
}

TEST_F(Simplify, AFanOfThousandsShrinksFromItsRim) {
  encode({quad_grid(5000, 1, [](glm::dvec2 uv) {
    return glm::dvec3(uv.y * std::cos(6 * uv.x), uv.y, uv.y * std::sin(6 * uv.x));
  })});
  EXPECT_LE(coded.stream.base().triangles, 50);
}

TEST_F(Simplify, ASoupStallsAndSaysWhy) {
  Mesh soup = faceted(ball(12));
  Random random(3);
  for (Vertex& vertex : soup.vertices) vertex.position += random.in_ball() * 0.02;
  encode({soup});
  EXPECT_THAT(coded.details["stalled"].get<std::string>(), HasSubstr("loose parts"));
  EXPECT_THAT(log.warnings, HasSubstr("mesh: simplification stalled at"));
  EXPECT_EQ(coded.stream.steps.back().triangles, soup.triangles.size());
}

}  // namespace
}  // namespace ptm::test
