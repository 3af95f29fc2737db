#include "lib/solid/materials.h"

#include <fmt/core.h>

#include <glm/mat3x3.hpp>

#include "lib/base/text.h"
#include "lib/solid/kernels.h"

namespace ptm::solid {
namespace {

std::vector<glm::vec3> colours_at(const Solid& solid, std::vector<Sample> samples) {
  std::vector<uint8_t> mixes(samples.size());
  samples.resize(mixes.size() + kSlack);
  kernels().evaluate(solid, samples.data(), mixes.size(), mixes.data());
  std::vector<glm::vec3> colours;
  colours.reserve(mixes.size());
  for (const uint8_t mix : mixes)
    colours.push_back(glm::mix(solid.ground, solid.grain, static_cast<float>(mix) / kAllGrain));
  return colours;
}

std::vector<double> areas_by_material(const Scene& scene) {
  std::vector<double> areas(scene.materials.size());
  for (const auto& [number, transform] : scene.instances) {
    const Mesh& mesh = scene.meshes[number];
    const glm::dmat3 linear(transform);
    for (const Triangle& triangle : mesh.triangles) {
      const auto [a, b, c] = mesh.corners(triangle);
      areas[mesh.material] +=
          glm::length(glm::cross(linear * glm::dvec3(b - a), linear * glm::dvec3(c - a))) / 2;
    }
  }
  return areas;
}

/// About three across a ball.
float usual_scale(double area) {
  constexpr double kScalesAcross = 5;
  return static_cast<float>(std::max(std::sqrt(area) / kScalesAcross, 1e-9));
}

void drop_maps_of_solids(Scene& scene) {
  drop_unused(scene);
  for (Mesh& mesh : scene.meshes) {
    if (!scene.materials[mesh.material].solid) continue;
    mesh.attributes.uv_sets = 0;
    for (Vertex& vertex : mesh.vertices) vertex.uv = Vertex().uv;
  }
}

[[noreturn]] void throw_unknown_material(const std::string& name,
                                         std::span<const Material> materials) {
  std::set<std::string> names;
  for (const Material& material : materials) names.insert("'" + material.name + "'");
  throw Error(fmt::format("--solid: there is no material '{}', only {}; '*' stands for all", name,
                          listed({names.begin(), names.end()})));
}

}  // namespace

void make_solid(Material& material, const Solid& solid) {
  constexpr float kWiderThanAll = 1e6F;
  const glm::vec3 mean =
      colours_at(solid, {{.footprint = Sample::footprint_for(kWiderThanAll)}})[0];
  material = {.name = material.name,
              .base_color = {mean, 1},
              .double_sided = material.double_sided,
              .unlit = material.unlit,
              .solid = solid};
}

void assign(std::span<const Assignment> assignments, std::span<const double> areas,
            std::span<Material> materials) {
  for (const auto& [name, pattern, scale, colours, seed] : assignments) {
    if (name != "*" && std::ranges::count(materials, name, &Material::name) == 0)
      throw_unknown_material(name, materials);
    const auto [ground, grain] = colours.value_or(usual_colours(pattern));
    for (size_t i = 0; i < materials.size(); ++i) {
      if (name == "*" || materials[i].name == name)
        make_solid(materials[i],
                   {pattern, scale.value_or(usual_scale(areas[i])), ground, grain, seed});
    }
  }
}

void assign(std::span<const Assignment> assignments, Scene& scene) {
  if (assignments.empty()) return;
  assign(assignments, areas_by_material(scene), scene.materials);
  drop_maps_of_solids(scene);
}

void bake_mesh(const Solid& solid, Mesh& mesh) {
  constexpr float kWidest = 1.0F / 40;
  std::vector<float> widths(mesh.vertices.size(), kWidest);
  for (const Triangle& triangle : mesh.triangles) {
    const auto [a, b, c] = mesh.corners(triangle);
    const float width = std::sqrt(glm::length(glm::cross(b - a, c - a))) / solid.scale;
    for (const uint32_t index : triangle) widths[index] = std::min(widths[index], width);
  }
  std::vector<Sample> samples(widths.size());
  for (size_t i = 0; i < samples.size(); ++i) {
    samples[i] = {.position = mesh.vertices[i].position / solid.scale,
                  .footprint = Sample::footprint_for(widths[i])};
  }
  const std::vector<glm::vec3> colours = colours_at(solid, std::move(samples));
  for (size_t i = 0; i < colours.size(); ++i) mesh.vertices[i].color *= glm::vec4(colours[i], 1);
  mesh.attributes.colors = true;
}

void assign_as_in(std::span<const Material> others, Scene& scene) {
  for (uint32_t i = 0; i < std::min(others.size(), scene.materials.size()); ++i) {
    if (others[i].solid) make_solid(scene.materials[i], *others[i].solid);
  }
  drop_maps_of_solids(scene);
}

std::vector<std::string> bake(Scene& scene) {
  for (Mesh& mesh : scene.meshes) {
    if (const auto& solid = scene.materials[mesh.material].solid) bake_mesh(*solid, mesh);
  }
  std::vector<std::string> names;
  for (Material& material : scene.materials) {
    if (!material.solid) continue;
    material.solid.reset();
    material.base_color = glm::vec4(1);
    names.push_back(material.name);
  }
  return names;
}

}  // namespace ptm::solid
