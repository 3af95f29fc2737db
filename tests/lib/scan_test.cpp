#include "lib/asset/export.h"
#include "lib/base/random.h"
#include "lib/build/build.h"
#include "lib/build/patches.h"
#include "lib/render/context.h"
#include "lib/render/renderer.h"
#include "lib/transport/scene_stream.h"
#include "tests/support/shapes.h"
#include "tests/support/terrain.h"

namespace ptm::test {
namespace {

TEST(StandIns, HideNextToNothingOfThePiecesThatHaveCome) {
  const TempFolder folder;
  RecordingLog log;
  build_scenes({{folder.write("scan.glb", encode_glb(terrain_of({.quads = 32})))}, folder / "out"},
               {.cells = {64}, .coverage = {1}}, log);
  SceneStream stream(local_location(folder / "out"), {}, {8000}, Pace::simulated);
  SceneClient& client = stream.client();
  client.look(Viewpoint{"", {16, 12, 22}, {16, 0, 16}}, {320, 180});
  const HeadlessContext context;
  const gl::Target target = make_picture_target({320, 180});
  size_t mixed_frames = 0;
  for (int time = 2; time < 40 && !client.is_settled(); time += 2) {
    stream.run_until(time);
    Renderer renderer(client.store()->map.materials_to_draw(), 1, {Lighting::unlit});
    const auto picture_of = [&](const std::vector<PlacedMeshes>& meshes) {
      renderer.draw(target, client.camera(), meshes);
      return read_picture(target).data;
    };
    // Without their texture, the pieces are white.
    const Bytes alone = picture_of(client.store()->geometry.meshes(client.cells_to_draw()));
    const Bytes both = picture_of(client.meshes());
    const auto white = static_cast<double>(std::ranges::count(alone, UINT8_MAX));
    EXPECT_GE(static_cast<double>(std::ranges::count(both, UINT8_MAX)), 0.995 * white) << time;
    mixed_frames += white > 0 && alone != both ? 1U : 0U;
  }
  EXPECT_GE(mixed_frames, 2);
}

TEST(StandIns, ARecordComesBackWithBoxesThatHoldItsPartsAndNoOtherIsTakenForIt) {
  const scene::StandIn written{.depth = 1,
                               .spacing = 0.5F,
                               .parts = {{{10, 3}, {{0, 0, 0}, {1.001F, 1, 0}}, {20, 50}},
                                         {{15, 1}, {{0.777F, -3, 0}, {9, 0.3F, 0}}}}};
  const Bytes record = scene::encode_stand_in(written, 50);
  const scene::StandIn::Part place{{10, 6}, {}, {50, 50 + record.size()}};
  const scene::StandIn read = scene::decode_stand_in(record, place, 0);
  ASSERT_EQ(read.parts.size(), 2);
  for (size_t i = 0; i < 2; ++i) {
    const Box& box = written.parts[i].bounds;
    EXPECT_EQ(read.parts[i].cells, written.parts[i].cells);
    EXPECT_EQ(read.parts[i].finer, written.parts[i].finer);
    const Box rounded = read.parts[i].bounds.grown(1e-6F);
    EXPECT_TRUE(rounded.contains(box.min) && rounded.contains(box.max));
    EXPECT_LT(rounded.diagonal(), box.diagonal() + 0.1F);
  }
  EXPECT_THROW(scene::decode_stand_in(record, {{11, 5}, {}, place.finer}, 0), FormatError);
  EXPECT_THROW(scene::decode_stand_in(record, {{10, 5}, {}, place.finer}, 0), FormatError);
  EXPECT_THROW(scene::decode_stand_in(record, {place.cells, {}, {51, 99}}, 0), FormatError);
  EXPECT_THROW(scene::decode_stand_in(record, place, scene::StandIn::kMaxDepth - 1), FormatError);
  // One that would lead back to itself.
  EXPECT_THROW(
      scene::decode_stand_in(scene::encode_stand_in(written, 20), {place.cells, {}, {20, 50}}, 0),
      FormatError);
}

TEST(Patches, HoldTheirTrianglesAndKeepTheirAlignmentWithoutOverlapping) {
  Random random(1);
  for (int trial = 0; trial < 20; ++trial) {
    Mesh mesh{.attributes = {.uv_sets = 1}};
    for (uint32_t i = 0; i < 3 * 40; i += 3) {
      const glm::dvec2 centre(random.uniform(), random.uniform());
      const double size = std::exp2(random.between(-12, -2));
      for (int corner = 0; corner < 3; ++corner) {
        const glm::vec2 uv = centre + (size * glm::dvec2(random.in_ball()));
        mesh.vertices.push_back({.position = random.in_ball(), .uv = {uv, uv}});
      }
      mesh.triangles.push_back({i, i + 1, i + 2});
    }
    std::vector<Patch> patches = patches_of({&mesh, 0, {4096, 3000}});
    ASSERT_EQ(patches.size(), mesh.triangles.size());
    const glm::ivec2 size = pack_patches(patches);
    for (const Patch& patch : patches) {
      for (const uint32_t vertex : mesh.triangles[patch.triangles[0]]) {
        const glm::vec2 within =
            (mesh.vertices[vertex].uv[0] * glm::vec2(4096, 3000)) - glm::vec2(patch.from);
        const glm::vec2 margin = glm::min(within, glm::vec2(patch.size) - within);
        ASSERT_GT(std::min(margin.x, margin.y), 3.99);
      }
      ASSERT_EQ((patch.to - patch.from) % patch.alignment, glm::ivec2(0));
      ASSERT_EQ(glm::clamp(patch.to, glm::ivec2(0), size - patch.size), patch.to);
      const auto overlaps = [&](const Patch& other) {
        return glm::all(glm::lessThan(glm::max(patch.to, other.to),
                                      glm::min(patch.to + patch.size, other.to + other.size)));
      };
      ASSERT_EQ(std::ranges::count_if(patches, overlaps), 1);
    }
  }
}

}  // namespace
}  // namespace ptm::test
