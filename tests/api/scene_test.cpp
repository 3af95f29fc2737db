#include <ptm/ptm.h>

#include <future>
#include <glm/gtc/type_ptr.hpp>

#include "lib/transport/scene_reader.h"
#include "tests/support/files.h"

namespace ptm::test {
namespace {

/// Serves the golden scene from memory, and decodes each batch of replies on threads.
class SceneApi : public ::testing::Test {
 protected:
  SceneApi() { ptm_scene_look(handle.get(), nullptr, nullptr, 0, 640, 480); }

  void answer(PtmRequest* request) {
    const auto file = files.find(request->file);
    if (file == files.end()) return;
    const ByteSpan rest = ByteSpan(file->second).subspan(request->offset);
    const ByteSpan reply = request->is_range != 0 ? rest.first(request->size - too_few) : rest;
    ptm_scene_decode(request, reply.data(), reply.size());
  }

  PtmStatus settle() {
    PtmStatus status = PTM_NEEDS_MORE;
    while ((status = ptm_scene_update(handle.get(), now += 0.01)) == PTM_NEEDS_MORE) {
      std::map<PtmRequest*, std::future<void>> decodings;
      while (PtmRequest* request = ptm_scene_next_request(handle.get())) {
        ++asked[request->file];
        decodings[request] = std::async(std::launch::async, [=, this] { answer(request); });
      }
      for (auto& [request, decoding] : decodings) {
        decoding.get();
        ptm_scene_finish(handle.get(), request, now, now);
      }
    }
    return status;
  }

  [[nodiscard]] std::vector<PtmDraw> draws() const {
    std::vector<PtmDraw> all;
    while (const PtmDraw* draw = ptm_scene_draw(handle.get(), all.size())) all.push_back(*draw);
    return all;
  }

  fs::path golden = source_folder() / "tests/golden/v1/rooms.scene";
  SceneReader reader{local_location(golden)};
  std::map<std::string, Bytes> files = contents_of(golden);
  std::unique_ptr<PtmScene, decltype(&ptm_scene_close)> handle{ptm_scene_open(nullptr, 0),
                                                               ptm_scene_close};
  std::map<std::string, int> asked;
  uint64_t too_few = 0;
  double now = 0;
};

TEST_F(SceneApi, SettlesOnWhatAReaderOfTheWholeFolderSeesFromThere) {
  EXPECT_EQ(ptm_scene_state(handle.get()), nullptr);
  ASSERT_EQ(settle(), PTM_COMPLETE);
  const glm::dvec3 eye = glm::make_vec3(ptm_scene_viewpoint(handle.get(), 0)->eye);
  EXPECT_EQ(eye, reader.root().viewpoints[0].eye);
  const std::vector<PtmDraw> drawn = draws();
  size_t next = 0;
  for (const auto& [meshes, transform] :
       reader.geometry().seen_from(eye - reader.root().origin, reader.cells())) {
    for (const Mesh& mesh : *meshes) {
      const PtmDraw& draw = drawn.at(next++);
      EXPECT_EQ(glm::make_mat4(draw.transform), transform);
      EXPECT_TRUE(std::ranges::equal(
          std::span(reinterpret_cast<const Vertex*>(draw.mesh->vertices), draw.mesh->vertex_count),
          mesh.vertices));
      EXPECT_EQ(draw.mesh->index_count, 3 * mesh.triangles.size());
      EXPECT_EQ(ptm_scene_material(handle.get(), draw.mesh->material)->name,
                reader.map().materials[mesh.material].name);
    }
  }
  EXPECT_EQ(next, drawn.size());
  EXPECT_GT(next, 2);
  for (size_t texture = 0; texture < reader.map().textures.size(); ++texture) {
    const PtmImage* image = ptm_scene_image(handle.get(), texture, 0);
    ASSERT_NE(image, nullptr);
    EXPECT_EQ(to_bytes({static_cast<const uint8_t*>(image->samples), image->size}),
              reader.texture(texture).data);
  }
}

TEST_F(SceneApi, AMeshKeepsItsIdAndATextureItsRevisionUntilTheyChange) {
  settle();
  const uint64_t id = draws().at(0).mesh_id;
  const uint64_t revision = ptm_scene_texture(handle.get(), 0)->revision;
  settle();
  EXPECT_EQ(ptm_scene_texture(handle.get(), 0)->revision, revision);
  ptm_scene_set_memory(handle.get(), 0, 0);
  settle();
  const PtmTexture& texture = *ptm_scene_texture(handle.get(), 0);
  EXPECT_GT(texture.revision, revision);
  EXPECT_EQ(texture.finest_level, texture.level_count);
  EXPECT_EQ(ptm_scene_image(handle.get(), 0, texture.level_count - 1), nullptr);
  EXPECT_EQ(draws().at(0).mesh_id, id);
}

TEST_F(SceneApi, AMissingTextureIsNamedAndAskedForAgainLater) {
  auto taken = files.extract(reader.map().textures[0].file);
  EXPECT_EQ(settle(), PTM_COMPLETE);
  EXPECT_EQ(ptm_scene_state(handle.get())->missing, taken.key() + ": cannot be fetched");
  EXPECT_FALSE(draws().empty());
  files.insert(std::move(taken));
  now += 10;
  EXPECT_EQ(settle(), PTM_COMPLETE);
  EXPECT_STREQ(ptm_scene_state(handle.get())->missing, "");
  EXPECT_NE(ptm_scene_image(handle.get(), 0, 0), nullptr);
}

TEST_F(SceneApi, AShortReplyIsNotDecoded) {
  too_few = 1;
  EXPECT_EQ(settle(), PTM_COMPLETE);
  EXPECT_THAT(ptm_scene_state(handle.get())->missing, ::testing::HasSubstr("shorter than its"));
  EXPECT_TRUE(draws().empty());
}

TEST_F(SceneApi, AMapThatStaysDamagedIsAFinalFailure) {
  files[reader.root().map_file].back() ^= 1;
  EXPECT_EQ(settle(), PTM_CORRUPT);
  EXPECT_EQ(asked[reader.root().map_file], 3);
  EXPECT_THAT(ptm_scene_error(handle.get()), ::testing::StartsWith(reader.root().map_file));
  EXPECT_EQ(ptm_scene_next_request(handle.get()), nullptr);
}

TEST_F(SceneApi, AMissingRootIsAFinalFailure) {
  files.erase("scene.json");
  EXPECT_EQ(settle(), PTM_UNAVAILABLE);
  EXPECT_STREQ(ptm_scene_error(handle.get()), "scene.json: cannot be fetched");
}

TEST_F(SceneApi, AnImpossibleCameraChangesNothing) {
  const std::array<double, 3> point = {1, 2, 3};
  const std::array<double, 3> nowhere = {NAN, 2, 3};
  EXPECT_EQ(ptm_scene_look(handle.get(), point.data(), point.data(), 70, 640, 480), 0);
  EXPECT_EQ(ptm_scene_look(handle.get(), point.data(), nowhere.data(), 70, 640, 480), 0);
  EXPECT_EQ(ptm_scene_look(handle.get(), nullptr, nullptr, 70, 0, 480), 0);
  EXPECT_EQ(settle(), PTM_COMPLETE);
  EXPECT_EQ(ptm_scene_state(handle.get())->quality, 1);
}

}  // namespace
}  // namespace ptm::test
