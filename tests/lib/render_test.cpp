#include "lib/render/context.h"
#include "lib/render/renderer.h"
#include "tests/support/files.h"
#include "tests/support/images.h"
#include "tests/support/shapes.h"

namespace ptm::test {
namespace {

using ::testing::ElementsAre;

/// Fills the view at that distance, and faces the camera.
Mesh sheet(uint32_t material, float distance) {
  Mesh mesh{material, {.uv_sets = 1}, {}, {{0, 2, 1}, {1, 2, 3}}};
  for (const glm::vec2 uv : {glm::vec2(0, 0), glm::vec2(1, 0), glm::vec2(0, 1), glm::vec2(1, 1)}) {
    mesh.vertices.push_back(
        {.position = glm::vec3((2 * uv.x) - 1, 1 - (2 * uv.y), -1) * distance, .uv = {uv, uv}});
  }
  return mesh;
}

Material textured(AlphaMode mode) {
  Material material{.alpha_mode = mode};
  material.texture(TextureRole::base_color) = TextureUse{.nearest = true};
  return material;
}

/// 2×2 pixels, unlit.
Image draw(const std::vector<Mesh>& meshes, const std::vector<Material>& materials,
           const Image& texture = plain_image({0}, 1)) {
  const HeadlessContext context;
  Renderer renderer(materials, 1, {Lighting::unlit});
  renderer.set_texture(0, std::array{std::make_shared<const Image>(texture)});
  const PlacedMeshes placed{std::make_shared<const std::vector<Mesh>>(meshes)};
  const gl::Target target = make_picture_target({2, 2});
  renderer.draw(target, Camera({.fov = 90}, glm::dvec3(0), 1, 10), {&placed, 1});
  return read_picture(target);
}

TEST(Renderer, ATextureShowsUprightWithItsOwnValues) {
  const Image texture = make_image({2, 2, 3, 8}, Picture::noise);
  EXPECT_EQ(draw({sheet(0, 1)}, {textured(AlphaMode::opaque)}, texture).data, texture.data);
}

TEST(Renderer, CutOutsShowWhatIsBehindAndOpaqueSurfacesIgnoreAlpha) {
  const Image texture{{2, 2, 2, 8}, {200, 255, 200, 0, 200, 120, 200, 135}};
  const Material red{.base_color = {1, 0, 0, 1}};
  const std::vector<Mesh> meshes = {sheet(0, 1), sheet(1, 2)};
  EXPECT_THAT(draw(meshes, {textured(AlphaMode::mask), red}, texture).data,
              ElementsAre(200, 200, 200, 255, 0, 0, 255, 0, 0, 200, 200, 200));
  EXPECT_THAT(draw(meshes, {textured(AlphaMode::opaque), red}, texture).data, ::testing::Each(200));
}

TEST(Renderer, GlassBlendsFromBackToFrontInLinearLightWhateverItsOrder) {
  const std::vector<Material> materials = {
      {.base_color = {1, 0, 0, 0.5F}, .alpha_mode = AlphaMode::blend},
      {.base_color = {0, 1, 0, 0.5F}, .alpha_mode = AlphaMode::blend},
      {.base_color = {0, 0, 1, 1}}};
  const Image picture = draw({sheet(0, 1), sheet(1, 2), sheet(2, 3), sheet(0, 4)}, materials);
  // A half and two quarters, in sRGB.
  EXPECT_NEAR(picture.data[0], 188, 1);
  EXPECT_NEAR(picture.data[1], 137, 1);
  EXPECT_NEAR(picture.data[2], 137, 1);
}

TEST(Renderer, RoundingDoesNotChooseBetweenSurfacesInOnePlane) {
  const Material white;
  const Material black{.base_color = {0, 0, 0, 1}};
  const Material decal{.base_color = {0, 0, 0, 1}, .alpha_mode = AlphaMode::mask};
  for (const float distance : {1 - 1e-6F, 1.0F, 1 + 1e-6F}) {
    const std::vector<Mesh> meshes = {sheet(0, 1), sheet(1, distance)};
    EXPECT_THAT(draw(meshes, {white, black}).data, ::testing::Each(255)) << distance;
    EXPECT_THAT(draw(meshes, {white, decal}).data, ::testing::Each(0)) << distance;
  }
  EXPECT_THAT(draw({sheet(0, 1), sheet(1, 0.9999F)}, {white, black}).data, ::testing::Each(0));
}

TEST(Renderer, OnlyTwoSidedFacesShowFromBehind) {
  Mesh back = sheet(0, 1);
  for (Triangle& triangle : back.triangles) std::swap(triangle[0], triangle[1]);
  EXPECT_EQ(draw({back}, {{.double_sided = false}}).data[0], 0);
  EXPECT_EQ(draw({back}, {{.double_sided = true}}).data[0], 255);
}

TEST(Renderer, APlacedMeshLooksLikeItsMovedCopyEvenInAMirror) {
  const HeadlessContext context;
  Renderer renderer({Material()}, 0, {});
  const gl::Target target = make_picture_target({64, 64});
  const auto picture_of = [&](const Mesh& mesh, const glm::mat4& transform) {
    const PlacedMeshes placed{std::make_shared<const std::vector<Mesh>>(1, mesh), transform};
    renderer.draw(target, Camera({.fov = 90}, glm::dvec3(0), 1, 10), {&placed, 1});
    return read_picture(target);
  };
  const glm::mat4 mirror(0, 2, 0, 0, 1, 0, 1, 0, 0, 0, 0.5, 0, 1, 0, -4, 1);
  const Mesh mesh = faceted(torus(8));
  EXPECT_GT(psnr(picture_of(mesh, mirror), picture_of(transformed(mesh, mirror), glm::mat4(1))),
            45);
}

}  // namespace
}  // namespace ptm::test
