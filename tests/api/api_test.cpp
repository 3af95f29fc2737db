#include <ptm/ptm.h>

#include "formats/ptm/encode.h"
#include "formats/spiht/encode.h"
#include "lib/pack/pack.h"
#include "tests/support/images.h"
#include "tests/support/shapes.h"

namespace ptm::test {
namespace {

using Decoder = std::unique_ptr<PtmDecoder, decltype(&ptm_close)>;

Decoder open_decoder() { return {ptm_open(), ptm_close}; }

Image copy_of(const PtmImage* image) {
  if (image == nullptr) return {};
  return {{image->width, image->height, image->channels, image->bits},
          to_bytes({static_cast<const uint8_t*>(image->samples), image->size})};
}

Bytes packed_ball(const Image& texture) {
  const TempFolder folder;
  Log log;
  pack_models({{write_model(folder, "a.glb", {ball(12)}, {texture})}, folder / "a.ptmodel"},
              {.lossless_textures = true, .measure = {MeasureKind::paper, 0.5}, .unit_size = 256},
              log);
  return read_file(folder / "a.ptmodel");
}

TEST(Api, GivesEachMipLevelExactlyAsItsLastByteComes) {
  std::vector<Image> levels = {make_image({21, 10, 3, 16})};
  while (levels.back().shape.pixel_count() > 1) levels.push_back(box_filtered(levels.back()));
  const Bytes file = lossless::encode(levels[0], {});
  const Decoder decoder = open_decoder();
  size_t wanted = levels.size();
  for (const uint8_t& byte : file) {
    ASSERT_EQ(ptm_feed(decoder.get(), &byte, 1),
              &byte == &file.back() ? PTM_COMPLETE : PTM_NEEDS_MORE);
    const PtmTexture* texture = ptm_texture(decoder.get(), 0);
    if (texture == nullptr || texture->revision == 0 || texture->finest_level == wanted) continue;
    ASSERT_EQ(texture->finest_level, --wanted);
    for (uint32_t level = 0; level <= levels.size(); ++level) {
      const bool is_there = level >= wanted && level < levels.size();
      EXPECT_TRUE(copy_of(ptm_image(decoder.get(), 0, level)) ==
                  (is_there ? levels[level] : Image()));
    }
  }
  EXPECT_EQ(wanted, 0);
  EXPECT_EQ(ptm_model(decoder.get()), nullptr);
}

TEST(Api, ALossyTextureReachesItsQuality) {
  const Image image = make_image({64, 48, 3, 8});
  const Bytes file = spiht::encode(image, {.psnr = 40}).file;
  const Decoder decoder = open_decoder();
  EXPECT_EQ(ptm_feed(decoder.get(), file.data(), file.size() - 1), PTM_NEEDS_MORE);
  EXPECT_GT(ptm_texture(decoder.get(), 0)->revision, 0);
  EXPECT_EQ(ptm_feed(decoder.get(), &file.back(), 1), PTM_COMPLETE);
  EXPECT_GE(psnr(copy_of(ptm_image(decoder.get(), 0, 0)), image), 40);
}

TEST(Api, AModelGrowsToTheSourcesBuffers) {
  const Image image = make_image({32, 32, 3, 8});
  const Bytes file = packed_ball(image);
  const Decoder decoder = open_decoder();
  std::set<size_t> index_counts;
  for (size_t at = 0; at < file.size(); at += 100) {
    ASSERT_GE(ptm_feed(decoder.get(), &file[at], std::min<size_t>(100, file.size() - at)), 0);
    if (const PtmMesh* mesh = ptm_mesh(decoder.get(), 0)) index_counts.insert(mesh->index_count);
  }
  EXPECT_GT(index_counts.size(), 3);
  const PtmMesh& mesh = *ptm_mesh(decoder.get(), 0);
  EXPECT_EQ(mesh.index_count, 3 * ball(12).triangles.size());
  EXPECT_EQ(3 * ptm_model(decoder.get())->all_triangles, mesh.index_count);
  for (const uint32_t index : std::span(mesh.indices, mesh.index_count)) {
    ASSERT_LT(index, mesh.vertex_count);
    const auto [x, y, z] = mesh.vertices[index].position;
    EXPECT_NEAR(std::hypot(x, y, z), 1, 1e-3);
  }
  const PtmMaterial& material = *ptm_material(decoder.get(), mesh.material);
  EXPECT_EQ(material.normal_map, nullptr);
  EXPECT_TRUE(copy_of(ptm_image(decoder.get(), material.base_color_map->texture, 0)) == image);
  EXPECT_EQ(ptm_mesh(decoder.get(), 1), nullptr);
}

TEST(Api, NoDamagedFileIsCompleteAndAFailureIsFinal) {
  const Image image = make_image({8, 8, 3, 8});
  for (const Bytes& file :
       {lossless::encode(image, {}), spiht::encode(image, {.psnr = 40}).file, packed_ball(image)}) {
    for (size_t at = 0; at <= file.size(); ++at) {
      Bytes damaged = file;
      at < file.size() ? damaged[at] ^= 4 : damaged.emplace_back();
      const Decoder decoder = open_decoder();
      const PtmStatus status = ptm_feed(decoder.get(), damaged.data(), damaged.size());
      ASSERT_NE(status, PTM_COMPLETE) << at;
      if (status == PTM_NEEDS_MORE) continue;
      EXPECT_STRNE(ptm_error(decoder.get()), "");
      EXPECT_EQ(ptm_feed(decoder.get(), nullptr, 0), status);
      EXPECT_EQ(ptm_texture(decoder.get(), 0), nullptr);
    }
  }
  EXPECT_EQ(ptm_feed(open_decoder().get(), "\x89PNG", 4), PTM_UNSUPPORTED);
}

}  // namespace
}  // namespace ptm::test
