#include "lib/asset/texture_usage.h"

#include "formats/ptm/pyramid.h"
#include "formats/spiht/decode.h"
#include "formats/spiht/encode.h"
#include "lib/asset/texel_mask.h"
#include "lib/base/random.h"
#include "lib/image/fill.h"
#include "lib/quality/exposure.h"
#include "tests/support/images.h"
#include "tests/support/shapes.h"

namespace ptm::test {
namespace {

/// As OpenGL's specification has it.
int wrap_plainly(int texel, int size, Wrap wrap) {
  if (wrap == Wrap::clamp) return std::clamp(texel, 0, size - 1);
  if (wrap == Wrap::repeat) return (texel + (1000 * size)) % size;
  const int place = ((texel + (1000 * size)) % (2 * size)) - size;
  return size - 1 - (place >= 0 ? place : -(1 + place));
}

TEST(TexelMask, HasWhatFilteringReadsAndLittleMore) {
  for (uint64_t seed = 0; seed < 200; ++seed) {
    Random random(seed);
    const glm::ivec2 size(1 + random.below(40), 1 + random.below(40));
    const ImageShape shape{static_cast<uint32_t>(size.x), static_cast<uint32_t>(size.y), 1, 8};
    const TextureUse use{
        .uv_set = 1,
        .wrap = {static_cast<Wrap>(random.below(3)), static_cast<Wrap>(random.below(3))},
        .transform = {glm::vec2(3.0 * random.in_ball()), glm::vec2(2.0 * random.in_ball()),
                      static_cast<float>(random.uniform())}};
    Mesh mesh{.vertices = std::vector<Vertex>(3), .triangles = {{0, 1, 2}}};
    for (Vertex& vertex : mesh.vertices) vertex.position = {vertex.uv[1] = random.in_ball(), 0};
    const auto mask_with = [&](double margin) {
      TexelMask mask(shape, margin);
      mask.add(mesh, use);
      Bytes texels = mask.take();
      texels.resize(shape.pixel_count(), 1);
      return texels;
    };
    Bytes read(shape.pixel_count());
    const auto [a, b, c] = mesh.corners(mesh.triangles[0]);
    for (int i = 0; i < 30'000; ++i) {
      const glm::vec2 uv = i < 3 ? mesh.vertices[i].uv[1] : glm::vec2(random.on_triangle(a, b, c));
      const glm::ivec2 first =
          glm::floor((use.transform.matrix() * glm::vec3(uv, 1) * glm::vec2(size)) - 0.5F);
      for (int k = 0; k < 4; ++k)
        read[(wrap_plainly(first.y + (k / 2), size.y, use.wrap[1]) * size.x) +
             wrap_plainly(first.x + (k % 2), size.x, use.wrap[0])] = 1;
    }
    EXPECT_TRUE(std::ranges::equal(read, mask_with(1.001), std::less_equal())) << seed;
    EXPECT_TRUE(std::ranges::equal(mask_with(0.5), read, std::less_equal())) << seed;
  }
}

TEST(TexelMask, ATriangleThatRepeatsItWithoutEndUsesAllOfIt) {
  for (const float reach : {1e5F, 1e20F, NAN}) {
    Mesh mesh{.vertices = std::vector<Vertex>(3), .triangles = {{0, 1, 2}}};
    mesh.vertices[1].uv[0].y = reach;
    TexelMask mask({1024, 1024, 1, 8}, 1);
    mask.add(mesh, {});
    EXPECT_THAT(mask.take(), ::testing::IsEmpty());
  }
}

class UsageOfATexture : public ::testing::Test {
 protected:
  /// The mesh has the left quarter of the texture.
  UsageOfATexture() {
    Mesh mesh = quad_grid(1, 1, [](glm::dvec2 uv) { return glm::dvec3(uv, 0); });
    for (Vertex& vertex : mesh.vertices) vertex.uv[0].x /= 4;
    Scene scene = scene_of({mesh});
    scene.textures.resize(1);
    scene.materials[0].texture(TextureRole::base_color) =
        TextureUse{.wrap = {Wrap::clamp, Wrap::clamp}};
    model = {document_of(scene), scene.textures};
  }

  /// The names of the channels, how many the image keeps, and its share in percent; or "all".
  std::string with(const char* material, const Image& image = make_image({100, 10, 4, 8})) {
    model.document.json["materials"][0] = Json::parse(material);
    const std::optional<UsedTexture> own = TextureUsage(model).of(0, image);
    return own ? own->channel_names + std::to_string(own->image.shape.channels) + " " +
                     std::to_string(std::lround(100 * own->share()))
               : "all";
  }

  static constexpr const char* kColour =
      R"({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}})";
  Model model;
};

TEST_F(UsageOfATexture, ChannelsAreThoseThatAnyMapReads) {
  EXPECT_EQ(with(kColour), "rgb3 27");
  EXPECT_EQ(
      with(R"({"alphaMode": "MASK", "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}})"),
      "rgba4 27");
  EXPECT_EQ(with(R"({"pbrMetallicRoughness": {"metallicRoughnessTexture": {"index": 0}}})"),
            "gb3 27");
  EXPECT_EQ(with(R"({"occlusionTexture": {"index": 0}})"), "r1 27");
  EXPECT_EQ(
      with(
          R"({"occlusionTexture": {"index": 0}, "extensions": {"KHR_materials_sheen": {"sheenRoughnessTexture": {"index": 0,
      "extensions": {"KHR_texture_transform": {"offset": [0.75, 0]}}}}}})"),
      "ra2 54");
  EXPECT_EQ(with(R"({"normalTexture": {"index": 0}})", plain_image({179, 204, 216}, 100)),
            "rg3 27");
  EXPECT_EQ(with(R"({"normalTexture": {"index": 0}})", plain_image({179, 204, 255}, 100)),
            "rgb3 27");
  // No triangle has the centre of the one texel, and then one of many is off.
  EXPECT_EQ(with(R"({"normalTexture": {"index": 0}})", plain_image({170, 128, 160}, 1)),
            "rgb3 100");
  Image spotted = plain_image({128, 128, 255}, 1000);
  copy_bytes(Bytes{170, 128, 160}, spotted.pixel(9, 9));
  EXPECT_EQ(with(R"({"normalTexture": {"index": 0}})", spotted), "rgb3 25");
}

TEST_F(UsageOfATexture, AllIsKeptOfATextureThatMightShowInSomeOtherWay) {
  EXPECT_EQ(with("{}"), "all");
  EXPECT_EQ(
      with(R"({"occlusionTexture": {"index": 0}, "emissiveTexture": {"index": 0, "texCoord": 2}})"),
      "all");
  EXPECT_EQ(
      with(
          R"({"occlusionTexture": {"index": 0}, "extensions": {"KHR_materials_new": {"newTexture": {"index": 0}}}})"),
      "all");
  const Json plain = model.document.json;
  for (const char* change :
       {R"({"op": "add", "path": "/extensionsUsed", "value": ["KHR_animation_pointer"]})",
        R"({"op": "add", "path": "/extensionsUsed", "value": ["ACME_decals"]})",
        R"({"op": "add", "path": "/materials/-", "value": {"emissiveTexture": {"index": 0}}})",
        R"({"op": "add", "path": "/meshes/0/primitives/0/mode", "value": 1})"}) {
    model.document.json = plain.patch(Json::array({Json::parse(change)}));
    EXPECT_EQ(with(kColour), "all") << change;
  }
}

TEST(Fill, LetsNoOtherColourIntoTheLevelsButThoseThatAreKept) {
  Image source = Image::blank({128, 128, 3, 8});
  Bytes used(source.shape.pixel_count());
  for (uint32_t i = 0; i < used.size(); ++i) {
    used[i] = glm::distance(glm::vec2(i % 128, i / 128), glm::vec2(50, 70)) < 30 ? 1 : 0;
    source.data[(3 * i) + 1 - used[i]] = 200;
  }
  Image filled = source;
  fill_unused(filled, used);
  EXPECT_TRUE(filled == plain_image({200, 0, 0}, 128));

  filled = source;
  fill_unused(filled, used, 2);
  EXPECT_EQ(psnr(source, filled, UsedSamples{used}), INFINITY);
  UsedSamples sampled{Bytes(size_t{32} * 32)};
  for (uint32_t i = 0; i < used.size(); ++i)
    sampled.pixels[(i / 512 * 32) + (i % 128 / 4)] |= used[i];
  EXPECT_GT(psnr(lossless::halve(lossless::halve(source)), lossless::halve(lossless::halve(filled)),
                 sampled),
            28);
}

TEST(Exposure, ForetellsThePicturesErrorAndFindsWhatIsHidden) {
  // The left half of the texture is on a ball, and the right half on another within it.
  std::vector meshes = {ball(24), ball(24)};
  for (Vertex& vertex : meshes[0].vertices) vertex.uv[0].x /= 2;
  for (Vertex& vertex : meshes[1].vertices)
    vertex = {vertex.position / 2.0F, {}, {{{(1 + vertex.uv[0].x) / 2, vertex.uv[0].y}}}};
  Material material{.base_color = {0.6F, 0.1F, 0, 1}};
  material.texture(TextureRole::base_color) = TextureUse{.wrap = {Wrap::clamp, Wrap::clamp}};
  const Image texture = make_image({1024, 1024, 3, 8});
  Log log;
  const Exposure exposure = [&] {
    Turntable small(bounds_of(meshes), {.count = 6, .size = 128});
    small.set_meshes(meshes);
    return measure_exposures(small, {material}, std::array{TextureSample(texture, 0b111)}, log)[0];
  }();
  EXPECT_GT(exposure.channels[0], 2 * exposure.channels[1]);
  EXPECT_LT(exposure.channels[2], exposure.channels[1] / 20);
  double hidden = 0;
  for (size_t cell = 0; cell < exposure.cells.size(); ++cell)
    hidden += cell % 16 >= 8 ? exposure.cells[cell] : 0;
  EXPECT_LT(hidden, 0.01);

  const spiht::Encoded coded =
      spiht::encode(texture, {.psnr = 36}, {.emphasis = exposure.emphasis(texture.shape, {})});
  Turntable large(bounds_of(meshes), {.count = 2, .size = 1024});
  large.set_meshes(meshes);
  large.set_materials({material}, 1, Lighting::lit);
  const auto shoot = [&](Image image) {
    large.set_texture(0, mip_chain(std::move(image)));
    return large.shoot();
  };
  const auto [end, foretold] =
      *std::ranges::lower_bound(coded.losses, 1000U, {}, &spiht::Encoded::Loss::end);
  const double measured =
      mean_squared_error(shoot(texture), shoot(spiht::decode(coded.file, 0, end)));
  EXPECT_NEAR(10 * std::log10(foretold / measured), 0, 2);
}

}  // namespace
}  // namespace ptm::test
