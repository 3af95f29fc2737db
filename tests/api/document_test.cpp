#include <ptm/ptm.h>

#include "lib/pack/pack.h"
#include "tests/support/documents.h"
#include "tests/support/shapes.h"

namespace ptm::test {
namespace {

class ApiDocument : public ::testing::Test {
 protected:
  ApiDocument() {
    const TempFolder folder;
    Log log;
    pack_models({{write_model(folder, "a.glb", source)}, folder / "a.ptmodel"},
                {.lossless = true, .measure = {MeasureKind::paper, 0.5}, .unit_size = 256}, log);
    file = read_file(folder / "a.ptmodel");
  }

  [[nodiscard]] Box placed_bounds(uint32_t material) const {
    Box box;
    for (size_t i = 0; const PtmMesh* mesh = ptm_mesh(decoder.get(), i); ++i) {
      for (size_t v = 0; mesh->material == material && v < mesh->vertex_count; ++v) {
        const float* p = mesh->vertices[v].position;
        box.add({p[0], p[1], p[2]});
      }
    }
    return box;
  }

  const Model source = whole_model();
  Bytes file;
  std::unique_ptr<PtmDecoder, decltype(&ptm_close)> decoder{ptm_open(), ptm_close};
};

TEST_F(ApiDocument, GivesTheDocumentAndItsDataAsTheSourceHasThem) {
  EXPECT_EQ(ptm_document(decoder.get()), nullptr);
  ASSERT_EQ(ptm_feed(decoder.get(), file.data(), file.size()), PTM_COMPLETE);
  const PtmDocument* document = ptm_document(decoder.get());
  const Json json = Json::parse(std::string_view(document->json, document->size));
  EXPECT_EQ(json["nodes"], source.document.json["nodes"]);
  EXPECT_THAT(
      std::vector(document->image_textures, document->image_textures + document->image_count),
      ::testing::ElementsAre(0, 1));

  const PtmAccessor* turns =
      ptm_accessor(decoder.get(), json["animations"][0]["samplers"][0]["output"]);
  const auto half = static_cast<float>(std::sqrt(0.5));
  const auto* numbers = static_cast<const float*>(turns->data);
  EXPECT_THAT(std::vector(numbers, numbers + (turns->count * turns->components)),
              ::testing::ElementsAre(0, 0, 0, 1, 0, 0, half, half));
  EXPECT_EQ(turns->component_type, 5126);
  const PtmBufferView* view = ptm_buffer_view(decoder.get(), 0);
  EXPECT_EQ(to_bytes({static_cast<const uint8_t*>(view->data), view->size}),
            source.document.views.at(0));

  const PtmMesh* tube = ptm_local_mesh(decoder.get(), 0, 0);
  const size_t positions = json["meshes"][0]["primitives"][0]["attributes"]["POSITION"];
  ASSERT_EQ(tube->vertex_count, source.document.accessors[positions]->count());
  for (size_t i = 0; i < 3 * tube->vertex_count; ++i)
    EXPECT_EQ(tube->vertices[i / 3].position[i % 3],
              source.document.accessors[positions]->number(i));
  EXPECT_EQ(ptm_local_mesh(decoder.get(), 2, 1), nullptr);
  EXPECT_EQ(ptm_local_mesh(decoder.get(), 3, 0), nullptr);
  EXPECT_EQ(ptm_accessor(decoder.get(), json["accessors"].size()), nullptr);
}

TEST_F(ApiDocument, ItsMeshesAreEveryInstanceInItsPlaceAtEveryLevel) {
  uint64_t revision = 0;
  for (size_t at = 0; at < file.size(); at += 256) {
    ASSERT_GE(ptm_feed(decoder.get(), &file[at], std::min<size_t>(256, file.size() - at)), 0);
    const PtmModel* model = ptm_model(decoder.get());
    if (model == nullptr) continue;
    size_t indices = 0;
    for (size_t i = 0; const PtmMesh* mesh = ptm_mesh(decoder.get(), i); ++i)
      indices += mesh->index_count;
    EXPECT_EQ(indices, 3 * model->triangles);
    EXPECT_GE(ptm_document(decoder.get())->revision, revision);
    revision = ptm_document(decoder.get())->revision;
  }
  EXPECT_EQ(ptm_model(decoder.get())->triangles, ptm_model(decoder.get())->all_triangles);
  const Box own = bounds_of(ball(8, 0.1));
  const Box balls = placed_bounds(1);
  EXPECT_NEAR(balls.min.x, -2 - (0.5 * own.max.x), 1e-3);
  EXPECT_NEAR(balls.max.x, 2 + (0.3 * own.max.x), 1e-3);
  EXPECT_NEAR(balls.max.y, 0.3 * (6 + own.max.y), 1e-3);
}

}  // namespace
}  // namespace ptm::test
