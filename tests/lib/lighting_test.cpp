#include <numbers>

#include "formats/common/srgb.h"
#include "formats/texture/texture.h"
#include "lib/base/random.h"
#include "lib/render/context.h"
#include "lib/render/renderer.h"
#include "tests/support/images.h"
#include "tests/support/shapes.h"

namespace ptm::test {
namespace {

using Light = std::function<glm::vec3(const glm::vec3&)>;

glm::vec3 sloping_light(const glm::vec3& d) { return 0.3F + (0.25F * d); }

/// Faces +Z, with the top of its texture up.
Mesh pane(const glm::vec3& normal = {0, 0, 1}, double z = 0) {
  Mesh mesh =
      quad_grid(1, 1, [&](glm::dvec2 uv) { return glm::dvec3((2 * uv.x) - 1, 1 - (2 * uv.y), z); });
  for (Triangle& triangle : mesh.triangles) {
    const auto [a, b, c] = mesh.corners(triangle);
    if (glm::cross(b - a, c - a).z < 0) std::swap(triangle[0], triangle[1]);
  }
  mesh.attributes.normals = true;
  for (Vertex& vertex : mesh.vertices) vertex.normal = normal;
  return mesh;
}

class LitRenderer : public ::testing::Test {
 protected:
  void light_with(const Light& light) {
    options.environment = std::make_shared<Environment>(light, 1);
  }

  /// Along -Z, from far away.
  Image draw(const std::vector<Mesh>& meshes, const std::vector<Material>& materials,
             const Image& texture = plain_image({0})) {
    Renderer renderer(materials, 1, options);
    renderer.set_texture(0, mip_chain(texture));
    const PlacedMeshes placed{std::make_shared<const std::vector<Mesh>>(meshes)};
    const gl::Target target = make_picture_target({33, 33});
    renderer.draw(target, Camera({"", {0, 0, 60}, {0, 0, 0}, 2}, glm::dvec3(0), 1, 10),
                  {&placed, 1});
    return read_picture(target);
  }

  static glm::vec3 middle_of(const Image& picture) {
    const uint8_t* pixel = picture.pixel(16, 16);
    return {pixel[0], pixel[1], pixel[2]};
  }

  /// For light between 0.08 and 0.8, the tone mapping only takes 0.04 off.
  static glm::vec3 shown(glm::vec3 light) {
    for (int c = 0; c < 3; ++c) light[c] = 255 * srgb_from_linear(light[c] - 0.04F);
    return light;
  }

  HeadlessContext context;
  RenderOptions options;
};

TEST_F(LitRenderer, WhiteSurfacesGiveBackAllOfAnEvenLight) {
  light_with([](const glm::vec3&) { return glm::vec3(0.5F); });
  for (const float metallic : {0.0F, 1.0F}) {
    for (const float roughness : {0.0F, 0.5F, 1.0F}) {
      const Image picture = draw({pane()}, {{.metallic = metallic, .roughness = roughness}});
      EXPECT_LT(glm::distance(middle_of(picture), shown(glm::vec3(0.5F))), 2)
          << metallic << roughness;
    }
  }
}

TEST_F(LitRenderer, AMirrorShowsThePanoramaTurnedAsInThreeJs) {
  HdrImage panorama{{64, 32}};
  for (uint32_t i = 0; i < 64 * 32; ++i) {
    const double around = (((i % 64) + 0.5) / 32 - 1) * std::numbers::pi;
    const uint32_t row = i / 64;
    const double down = (row + 0.5) / 32 * std::numbers::pi;
    panorama.pixels.push_back(sloping_light(
        {std::cos(around) * std::sin(down), std::cos(down), std::sin(around) * std::sin(down)}));
  }
  options.environment = std::make_shared<Environment>(panorama);
  for (const glm::vec3& lean : {glm::vec3(0, 0, 1), {1, 0, 1}, {-0.4, 0.5, 1}, {0.3, -0.6, 1}}) {
    const glm::vec3 normal = glm::normalize(lean);
    const Image picture = draw({pane(normal)}, {{.metallic = 1, .roughness = 0}});
    EXPECT_LT(
        glm::distance(middle_of(picture), shown(sloping_light(glm::reflect({0, 0, -1}, normal)))),
        8);
  }
}

TEST_F(LitRenderer, RoughMetalIsLitAsASumOverRandomDirectionsSays) {
  const Light lamp = [](const glm::vec3& d) {
    return glm::vec3(d.x > 0.3F && d.z > 0.6F ? 2 : 0.1F);
  };
  light_with(lamp);
  // That of the cube map's third level.
  const float roughness = std::pow(0.5F, 1.5F);
  Random random(1);
  glm::vec2 sums(0);
  glm::vec2 matt(0);
  for (int i = 0; i < 200'000; ++i) {
    const glm::vec3 d = glm::normalize(random.in_ball());
    const float half = glm::normalize(d + glm::vec3(0, 0, 1)).z;
    const float ggx = std::pow(1 + (half * half * (std::pow(roughness, 4.0F) - 1)), -2.0F);
    matt += glm::vec2(lamp(d).x, 1) * std::max(d.z, 0.0F);
    sums += glm::vec2(lamp(d).x, 1) * ggx * std::max(d.z, 0.0F);
  }
  const Image picture = draw({pane()}, {{.metallic = 1, .roughness = roughness}});
  // A fifth of the light bounces again at that roughness, and is spread as by a matt surface.
  const float share = 0.55F * roughness;
  const glm::vec3 light(std::lerp(sums.x / sums.y, matt.x / matt.y, share));
  EXPECT_NEAR(middle_of(picture).x, shown(light).x, 4);
}

TEST_F(LitRenderer, ANormalMapLeansTheSurfaceAsNormalsDoEvenWhereItIsMirrored) {
  light_with(sloping_light);
  const Material plain{.metallic = 1, .roughness = 0.3F};
  Material mapped = plain;
  mapped.texture(TextureRole::normal) = TextureUse();
  const Image texture = plain_image({179, 204, 216});
  EXPECT_LT(glm::distance(middle_of(draw({pane()}, {mapped}, texture)),
                          middle_of(draw({pane({0.4, 0.6, 0.69})}, {plain}))),
            3);
  Mesh mirrored = pane();
  for (Vertex& vertex : mirrored.vertices) vertex.uv[0].x = 1 - vertex.uv[0].x;
  EXPECT_LT(glm::distance(middle_of(draw({mirrored}, {mapped}, texture)),
                          middle_of(draw({pane({-0.4, 0.6, 0.69})}, {plain}))),
            3);
}

TEST_F(LitRenderer, GlassTintsWhatIsBehindIt) {
  light_with([](const glm::vec3&) { return glm::vec3(0.5F); });
  const Material glass{.base_color = {1, 0.5F, 1, 1},
                       .roughness = 0,
                       .extensions = R"({"KHR_materials_transmission": {"transmissionFactor": 1}})",
                       .transmits = true};
  Mesh behind = pane({0, 0, 1}, -1);
  behind.material = 1;
  const Image picture =
      draw({pane(), behind}, {glass, {.base_color = {0.6F, 0.6F, 0.2F, 1}, .unlit = true}});
  // It reflects 4% of the light, and lets the rest through.
  EXPECT_LT(
      glm::distance(middle_of(picture), shown((0.96F * glm::vec3(0.64F, 0.32F, 0.24F)) + 0.02F)),
      4);
}

TEST_F(LitRenderer, EachMapShowsByTheChannelsThatItsExtensionReads) {
  Mesh round = ball(12);
  round.attributes.normals = true;
  for (Vertex& vertex : round.vertices) vertex.normal = vertex.position;
  Mesh behind = faceted(ball(3, 0.3));
  for (Vertex& vertex : behind.vertices)
    vertex.position = (vertex.position * 0.6F) - glm::vec3(0, 0, 3);
  behind.material = 1;
  const Json factors = Json::parse(
      R"({"anisotropyStrength": 1, "clearcoatFactor": 1, "clearcoatRoughnessFactor": 0.5,
      "diffuseTransmissionFactor": 1, "iridescenceFactor": 1, "sheenColorFactor": [1, 1, 1], "sheenRoughnessFactor": 1,
      "transmissionFactor": 1, "thicknessFactor": 2})");
  for (size_t kind = 0; kind < kMapKinds.size(); ++kind) {
    const auto& [extension, name, channels, meaning] = kMapKinds[kind];
    Material material{.base_color = {0.4F, 0.4F, 0.4F, 1},
                      .emissive = glm::vec3(0.1F),
                      .metallic = 0.4F,
                      .roughness = 0.3F,
                      .alpha_mode = AlphaMode::blend};
    if (extension.empty()) {
      material.textures[kind] = TextureUse();
    } else {
      Json json;
      material.transmits = extension == "transmission" || extension == "volume";
      if (material.transmits) json["KHR_materials_transmission"] = factors;
      (json["KHR_materials_" + std::string(extension)] =
           factors)[std::string(name) + "Texture"]["index"] = 0;
      material.extensions = json.dump();
      material.extension_textures = {{}};
    }
    const Image usual = plain_image({200, 200, 200, 200}, 1);
    const Image before = draw({round, behind}, {material, {}}, usual);
    for (size_t c = 0; c < 4; ++c) {
      Image changed = usual;
      changed.data[c] = 90;
      EXPECT_EQ(draw({round, behind}, {material, {}}, changed) != before,
                channels.find("rgba"[c]) != channels.npos)
          << name << c;
    }
  }
}

TEST_F(LitRenderer, ExtensionsThatMakeNoSenseAreDrawnAsIfMissing) {
  const Image plain = draw({pane()}, {{}});
  for (const char* text : {"[1]", "{", R"({"KHR_materials_sheen": 3})",
                           R"({"KHR_materials_sheen": {"sheenColorFactor": "red"}})",
                           R"({"KHR_materials_clearcoat": {"clearcoatTexture": {"index": 7}}})"})
    EXPECT_TRUE(draw({pane()}, {{.extensions = text, .extension_textures = {{}}}}) == plain)
        << text;
}

TEST(Hdr, ReadsRadianceAndNamesWhatIsWrong) {
  using namespace std::string_literals;
  const TempFolder folder;
  const std::string header = "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n";
  const std::string row = "\2\2\0\10\x88\x80\x88\x40\x88\x20\x88\x83"s;
  const std::string file = header + "-Y 2 +X 8\n" + row + row;
  const HdrImage image = read_hdr(folder.write("sky.hdr", file));
  EXPECT_EQ(image.size, glm::uvec2(8, 2));
  EXPECT_THAT(image.pixels, ::testing::Each(glm::vec3(4, 2, 1)));
  const auto failure = [&](const std::string& text) {
    return failure_of([&] { read_hdr(folder.write("bad.hdr", text)); });
  };
  for (size_t size = 0; size < file.size(); ++size)
    EXPECT_THAT(failure(file.substr(0, size)), ::testing::HasSubstr("bad.hdr: ")) << size;
  EXPECT_THAT(failure(header + "-Y 2 +X 99999\n" + row), ::testing::HasSubstr("bad.hdr: "));
  EXPECT_THAT(failure(header + "-Y 0 +X 0\n" + row), ::testing::HasSubstr("bad.hdr: "));
}

}  // namespace
}  // namespace ptm::test
