#include "lib/import/tidy.h"

#include <fmt/core.h>

#include <cmath>
#include <glm/vector_relational.hpp>

namespace ptm {
namespace {

glm::dvec3 area_normal(const Mesh& mesh, const Triangle& triangle) {
  const auto [a, b, c] = mesh.corners(triangle);
  return glm::cross(glm::dvec3(b) - glm::dvec3(a), glm::dvec3(c) - glm::dvec3(a));
}

void check(const Mesh& mesh) {
  for (const Triangle& triangle : mesh.triangles) {
    for (const uint32_t index : triangle) {
      if (index >= mesh.vertices.size()) {
        throw Error(
            fmt::format("index {} is out of range for {} vertices", index, mesh.vertices.size()));
      }
      const Vertex& v = mesh.vertices[index];
      if (!is_within_reach(v.position)) throw Error("a position is NaN, infinite or beyond 1e15");
      if (!is_within_reach(v.uv[0]) || !is_within_reach(v.uv[1]))
        throw Error("a texture coordinate is NaN, infinite or beyond 1e15");
      if (!is_within_reach(v.color)) throw Error("a vertex colour is NaN, infinite or beyond 1e15");
    }
  }
}

/// Exporters write zero or NaN for the normals that they could not work out.
void mend_vertices(Mesh& mesh) {
  const auto is_sound = [](const glm::vec3& normal) {
    return is_within_reach(normal) && glm::length(normal) > 0;
  };
  for (const Triangle& triangle : mesh.triangles) {
    for (const uint32_t index : triangle) {
      glm::vec3& normal = mesh.vertices[index].normal;
      if (mesh.attributes.normals && !is_sound(normal) && has_area(mesh, triangle))
        normal = glm::normalize(area_normal(mesh, triangle));
    }
  }
  for (Vertex& vertex : mesh.vertices) {
    if (mesh.attributes.normals)
      vertex.normal = is_sound(vertex.normal) ? glm::normalize(vertex.normal) : glm::vec3(0, 1, 0);
    vertex.color = glm::clamp(vertex.color, 0.0F, 1.0F);
  }
}

size_t tidy_mesh(Mesh& mesh) {
  check(mesh);
  const size_t dropped =
      std::erase_if(mesh.triangles, [&](const Triangle& t) { return !has_area(mesh, t); });
  drop_unused_vertices(mesh);
  mend_vertices(mesh);
  return dropped;
}

/// Keeps the first that are sound.
template <class Item, class IsSound>
void keep_sound(std::vector<Item>& items, size_t most, const IsSound& is_sound,
                std::string_view what, LeftOut& left_out) {
  left_out.add(fmt::format("{} that have no place or direction", what),
               std::erase_if(items, std::not_fn(is_sound)));
  left_out.add(fmt::format("{} after the first {}", what, most),
               items.size() - std::min(most, items.size()));
  items.resize(std::min(most, items.size()));
}

}  // namespace

bool has_area(const Mesh& mesh, const Triangle& triangle) {
  return area_normal(mesh, triangle) != glm::dvec3(0);
}

void mend(Mesh& mesh) {
  check(mesh);
  mend_vertices(mesh);
}

void tidy(Material& m) {
  bool sound =
      is_within_reach(m.base_color) && is_within_reach(m.emissive) &&
      std::isfinite(m.alpha_cutoff) &&
      is_within_reach(glm::vec4(m.metallic, m.roughness, m.normal_scale, m.occlusion_strength));
  for_each_texture(m, [&](const TextureUse& use) {
    const UvTransform& t = use.transform;
    sound =
        sound && is_within_reach(t.offset) && is_within_reach(t.scale) && std::isfinite(t.rotation);
  });
  if (!sound)
    throw Error(
        fmt::format("material '{}' has a value that is NaN, infinite or beyond 1e15", m.name));
  m.base_color = glm::clamp(m.base_color, 0.0F, 1.0F);
  m.emissive = glm::max(m.emissive, 0.0F);
  m.metallic = glm::clamp(m.metallic, 0.0F, 1.0F);
  m.roughness = glm::clamp(m.roughness, 0.0F, 1.0F);
}

void tidy(Scene& scene) {
  keep_sound(
      scene.viewpoints, kMaxViewpoints,
      [](const Viewpoint& view) { return camera_fault(view).empty(); }, "cameras", scene.left_out);
  keep_sound(
      scene.lights, kMaxLights,
      [](const Light& light) {
        return is_within_reach(light.position) && is_within_reach(light.direction);
      },
      "lights", scene.left_out);
  std::vector<size_t> dropped;
  dropped.reserve(scene.meshes.size());
  for (Mesh& mesh : scene.meshes) dropped.push_back(tidy_mesh(mesh));
  for (const Instance& instance : scene.instances)
    scene.dropped_triangles += dropped[instance.mesh];
  std::erase_if(scene.instances,
                [&](const Instance& i) { return scene.meshes[i.mesh].triangles.empty(); });
  drop_unused(scene);
  for (Material& material : scene.materials) tidy(material);
  within_limit(scene.materials.size(), kMaxMaterials, "materials");
  within_limit(scene.textures.size(), kMaxTextures, "textures");
  scene.origin = origin_for(scene);
}

}  // namespace ptm
