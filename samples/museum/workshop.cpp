#include "samples/museum/workshop.h"

#include "lib/base/parallel.h"
#include "lib/image/write.h"

namespace museum {

uint32_t Workshop::texture(const std::string& name, std::function<ptm::Image()> make) {
  scene.textures.push_back({name});
  picture_makers_.push_back(std::move(make));
  return static_cast<uint32_t>(scene.textures.size() - 1);
}

void Workshop::make_textures() {
  ptm::parallel_for(picture_makers_.size(), [&](size_t i) {
    scene.textures[i].file = ptm::encode_png(picture_makers_[i](), ptm::PngEffort::fast);
  });
}

uint32_t Workshop::material(const std::string& name, const vec3& colour,
                            std::optional<uint32_t> texture) {
  ptm::Material material{.name = name, .unlit = true};
  for (int c = 0; c < 3; ++c) material.base_color[c] = ptm::linear_from_srgb(colour[c]);
  if (texture) material.texture(ptm::TextureRole::base_color) = ptm::TextureUse{*texture};
  const auto index = static_cast<uint32_t>(scene.materials.size());
  scene.materials.push_back(material);
  meshes.push_back({index, {.uv_sets = texture ? uint8_t{1} : uint8_t{0}, .colors = true}});
  probes.emplace_back();
  return index;
}

void Workshop::grid(uint32_t material, glm::uvec2 steps,
                    const std::function<ptm::Vertex(vec2)>& vertex, const vec2& inset) {
  ptm::Mesh& mesh = meshes[material];
  for (uint32_t row = 0; row <= steps.y; ++row) {
    for (uint32_t column = 0; column <= steps.x; ++column) {
      const vec2 at = vec2(column, row) / vec2(steps);
      const auto here = static_cast<uint32_t>(mesh.vertices.size());
      mesh.vertices.push_back(vertex(at));
      probes[material].push_back(vertex(glm::clamp(at, inset, 1.0F - inset)).position);
      if (row == 0 || column == 0) continue;
      const uint32_t below = here - steps.x - 1;
      mesh.triangles.push_back({below - 1, below, here});
      mesh.triangles.push_back({below - 1, here, here - 1});
    }
  }
}

void Workshop::panel(const Finish& finish, const vec3& corner, const vec3& across, const vec3& up) {
  constexpr float kStep = 0.5F;
  constexpr float kInset = 0.13F;
  const vec2 size(glm::length(across), glm::length(up));
  const vec3 normal = glm::normalize(glm::cross(across, up));
  const auto vertex = [&](vec2 at) {
    const vec3 position = corner + (across * at.x) + (up * at.y);
    const vec2 metres(glm::dot(position, across) / size.x, -glm::dot(position, up) / size.y);
    return ptm::Vertex{
        position, normal, {finish.repeat > 0 ? metres / finish.repeat : vec2(at.x, 1 - at.y)}};
  };
  grid(finish.material, glm::max(glm::round(size / kStep), 1.0F), vertex,
       glm::min(kInset / size, 0.5F));
}

void Workshop::box(const Finish& finish, const Frame& frame, const vec3& low, const vec3& high) {
  const vec3 x = frame.direction({high.x - low.x, 0, 0});
  const vec3 y(0, high.y - low.y, 0);
  const vec3 z = frame.direction({0, 0, high.z - low.z});
  const vec3 corner = frame.point(low);
  panel(finish, corner + z, x, y);
  panel(finish, corner, z, y);
  panel(finish, corner + x + z, -z, y);
  panel(finish, corner + y + z, x, -z);
  // What rests against the wall or the floor has no face there.
  if (low.z != 0) panel(finish, corner + x, -x, y);
  if (low.y != 0) panel(finish, corner, x, z);
}

void Workshop::surface(uint32_t material, glm::uvec2 steps, const vec2& uv_scale,
                       const std::function<vec3(vec2)>& point) {
  const vec2 du(0.25F / static_cast<float>(steps.x), 0);
  const vec2 dv(0, 0.25F / static_cast<float>(steps.y));
  const auto vertex = [&](vec2 at) {
    const vec3 normal =
        glm::cross(point(at + du) - point(at - du), point(at + dv) - point(at - dv));
    return ptm::Vertex{point(at), glm::normalize(normal), {vec2(at.x, 1 - at.y) * uv_scale}};
  };
  grid(material, steps, vertex, vec2(0));
}

}  // namespace museum
