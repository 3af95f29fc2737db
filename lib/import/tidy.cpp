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
  for (const Triangle& triangle : mesh.triangles) {
    for (const uint32_t index : triangle) {
      glm::vec3& normal = mesh.vertices[index].normal;
      if (mesh.attributes.normals && (!is_within_reach(normal) || glm::length(normal) == 0)) {
        normal = glm::normalize(area_normal(mesh, triangle));
      }
    }
  }
  for (Vertex& vertex : mesh.vertices) {
    if (mesh.attributes.normals) vertex.normal = glm::normalize(vertex.normal);
    vertex.color = glm::clamp(vertex.color, 0.0F, 1.0F);
  }
}

size_t tidy_mesh(Mesh& mesh) {
  check(mesh);
  const size_t dropped = std::erase_if(
      mesh.triangles, [&](const Triangle& t) { return area_normal(mesh, t) == glm::dvec3(0); });
  mesh = submesh(mesh, mesh.triangles);
  mend_vertices(mesh);
  return dropped;
}

void tidy_material(Material& m) {
  bool sound =
      is_within_reach(m.base_color) && is_within_reach(m.emissive) &&
      std::isfinite(m.alpha_cutoff) &&
      is_within_reach(glm::vec4(m.metallic, m.roughness, m.normal_scale, m.occlusion_strength));
  for (const auto& use : m.textures) {
    if (!use) continue;
    const UvTransform& t = use->transform;
    sound =
        sound && is_within_reach(t.offset) && is_within_reach(t.scale) && std::isfinite(t.rotation);
  }
  if (!sound)
    throw Error(
        fmt::format("material '{}' has a value that is NaN, infinite or beyond 1e15", m.name));
  m.base_color = glm::clamp(m.base_color, 0.0F, 1.0F);
  m.emissive = glm::max(m.emissive, 0.0F);
  m.metallic = glm::clamp(m.metallic, 0.0F, 1.0F);
  m.roughness = glm::clamp(m.roughness, 0.0F, 1.0F);
}

/// Zero, unless the scene is far from there for its size.
glm::dvec3 origin_for(const Scene& scene) {
  std::vector<Box> boxes;
  boxes.reserve(scene.meshes.size());
  for (const Mesh& mesh : scene.meshes) boxes.push_back(bounds_of(mesh));
  glm::dvec3 least(kMaxCoordinate);
  glm::dvec3 most(-kMaxCoordinate);
  for (const auto& [mesh, transform] : scene.instances) {
    for (int corner = 0; corner < 8; ++corner) {
      const glm::bvec3 far_side(corner & 1, corner & 2, corner & 4);
      const glm::dvec3 point =
          transform * glm::dvec4(glm::mix(boxes[mesh].min, boxes[mesh].max, far_side), 1);
      if (!is_within_reach(point)) throw Error("a transform is NaN, infinite or beyond 1e15");
      least = glm::min(least, point);
      most = glm::max(most, point);
    }
  }
  const glm::dvec3 centre = (least + most) / 2.0;
  return glm::length(centre) > glm::distance(least, most) ? glm::round(centre) : glm::dvec3(0);
}

}  // namespace

void tidy(Scene& scene) {
  std::vector<size_t> dropped;
  dropped.reserve(scene.meshes.size());
  for (Mesh& mesh : scene.meshes) dropped.push_back(tidy_mesh(mesh));
  for (const Instance& instance : scene.instances)
    scene.dropped_triangles += dropped[instance.mesh];
  std::erase_if(scene.instances,
                [&](const Instance& i) { return scene.meshes[i.mesh].triangles.empty(); });
  drop_unused(scene);
  for (Material& material : scene.materials) tidy_material(material);
  within_limit(scene.materials.size(), kMaxMaterials, "materials");
  within_limit(scene.textures.size(), kMaxTextures, "textures");
  scene.origin = origin_for(scene);
}

}  // namespace ptm
