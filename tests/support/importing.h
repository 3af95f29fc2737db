#pragma once

#include "formats/common/convert.h"
#include "lib/asset/export.h"
#include "lib/import/import.h"
#include "tests/support/files.h"

namespace ptm::test {

class ImportTest : public ::testing::Test {
 protected:
  Scene load(const fs::path& name, std::string_view content) {
    return import_scene(folder.write(name, content), options, log);
  }
  std::string refusal(const fs::path& name, std::string_view content) {
    return failure_of([&] { load(name, content); });
  }

  /// Imports it whole, and then the GLB of that.
  Scene load_whole(const fs::path& name, std::string_view content) {
    const Model model = import_model(folder.write(name, content), options, log);
    Scene scene = import_scene(
        folder.write("whole.glb", encode_glb(model.document, model.textures)), options, log);
    scene.left_out = model.left_out;
    return scene;
  }
  /// Flat and whole.
  std::array<Scene, 2> load_both(const fs::path& name, std::string_view content) {
    return {load(name, content), load_whole(name, content)};
  }

  TempFolder folder;
  ImportOptions options;
  RecordingLog log;
};

/// The corners of every triangle, in the source's coordinates, to a tenth of a thousandth.
inline std::vector<std::array<double, 3>> corners_of(const Scene& scene) {
  std::vector<std::array<double, 3>> corners;
  for (const Mesh& mesh : flatten(scene)) {
    for (const Triangle& triangle : mesh.triangles) {
      for (const glm::vec3& corner : mesh.corners(triangle)) {
        const glm::dvec3 p = glm::round((scene.origin + glm::dvec3(corner)) * 1e4) / 1e4;
        corners.push_back({p.x, p.y, p.z});
      }
    }
  }
  return corners;
}

/// The texel of a material's map, from 0 to 255.
inline glm::ivec4 texel_of(const Scene& scene, const TextureUse& use, glm::vec2 uv = {}) {
  Log log;
  const Image image = converted(scene.textures.at(use.texture).decode(log), 4, 8);
  const glm::uvec2 at = glm::fract(uv) * glm::vec2(image.shape.width, image.shape.height);
  const uint8_t* texel = image.pixel(at.x, at.y);
  return {texel[0], texel[1], texel[2], texel[3]};
}

/// The sRGB colour at the middle of each triangle, from left to right.
inline std::vector<std::array<int, 3>> colours_of(const Scene& scene) {
  std::multimap<float, std::array<int, 3>> colours;
  for (const Mesh& mesh : flatten(scene)) {
    const Material& material = scene.materials.at(mesh.material);
    for (const Triangle& triangle : mesh.triangles) {
      Vertex middle{.color = glm::vec4(0)};
      for (const uint32_t index : triangle) {
        middle.position += mesh.vertices[index].position / 3.0F;
        middle.uv[0] += mesh.vertices[index].uv[0] / 3.0F;
        middle.color += mesh.vertices[index].color * material.base_color / 3.0F;
      }
      const auto& map = material.texture(TextureRole::base_color);
      const glm::vec4 texel = map ? texel_of(scene, *map, middle.uv[0]) : glm::ivec4(255);
      const auto channel = [&](int c) {
        return static_cast<int>(std::lround(
            255 * srgb_from_linear(middle.color[c] * linear_from_srgb(texel[c] / 255))));
      };
      colours.insert({middle.position.x, {channel(0), channel(1), channel(2)}});
    }
  }
  std::vector<std::array<int, 3>> in_order;
  in_order.reserve(colours.size());
  for (const auto& [x, colour] : colours) in_order.push_back(colour);
  return in_order;
}

using Colours = std::vector<std::array<int, 3>>;
inline const Colours kRedAndBlue = {{255, 0, 0}, {0, 0, 255}};
inline constexpr std::string_view kRedPpm = "P3 1 1 255 255 0 0\n";
inline constexpr std::string_view kBluePpm = "P3 1 1 255 0 0 255\n";

using Corners = std::vector<std::array<double, 3>>;

}  // namespace ptm::test
