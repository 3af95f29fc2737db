#include "lib/solid/materials.h"

#include <fmt/core.h>

#include <charconv>
#include <glm/mat3x3.hpp>

#include "lib/base/text.h"
#include "lib/import/tidy.h"
#include "lib/solid/kernels.h"

namespace ptm::solid {
namespace {

/// Ground and grain, in the order of Pattern.
constexpr std::array<std::string_view, 3> kUsualColours = {"f2efe8:3c4450", "d9a868:5e3418",
                                                           "d8c2b8:383438"};

template <class Number, class... Base>
std::optional<Number> number_in(std::string_view text, Base... base) {
  Number number{};
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number, base...);
  return error == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

std::array<glm::vec3, 2> colours_in(std::string_view text) {
  const size_t colon = std::min(text.find(':'), text.size());
  const auto colour = [&](std::string_view digits) {
    if (digits.starts_with('#')) digits.remove_prefix(1);
    const std::optional<uint32_t> rgb = number_in<uint32_t>(digits, 16);
    if (!rgb || digits.size() != 6) throw Error("colors must be two, such as f2efe8:3c4450");
    const auto channel = [&](int shift) {
      return linear_from_srgb(static_cast<float>((*rgb >> shift) & UINT8_MAX) / UINT8_MAX);
    };
    return glm::vec3(channel(16), channel(8), channel(0));
  };
  return {colour(text.substr(0, colon)), colour(text.substr(std::min(colon + 1, text.size())))};
}

/// False if it is no setting, and so is part of the material's name.
bool take_setting(std::string_view setting, Assignment& assignment) {
  const std::string_view key = setting.substr(0, setting.find('=') + 1);
  const std::string_view value = setting.substr(key.size());
  if (key == "scale=") {
    assignment.scale = number_in<float>(value).value_or(0);
    if (std::clamp(*assignment.scale, 1e-9F, 1e15F) != *assignment.scale)
      throw Error("scale must be a length above 0");
  } else if (key == "seed=") {
    if (!number_in<uint32_t>(value)) throw Error("seed must be a whole number");
    assignment.seed = *number_in<uint32_t>(value);
  } else if (key == "colors=" || key == "colours=") {
    assignment.colours = colours_in(value);
  } else {
    return false;
  }
  return true;
}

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

/// About three across a ball.
float usual_scale(const Scene& scene, uint32_t material) {
  constexpr double kScalesAcross = 5;
  double area = 0;
  for (const auto& [number, transform] : scene.instances) {
    const Mesh& mesh = scene.meshes[number];
    if (mesh.material != material) continue;
    const glm::dmat3 linear(transform);
    for (const Triangle& triangle : mesh.triangles) {
      const auto [a, b, c] = mesh.corners(triangle);
      area += glm::length(glm::cross(linear * glm::dvec3(b - a), linear * glm::dvec3(c - a))) / 2;
    }
  }
  return static_cast<float>(std::max(std::sqrt(area) / kScalesAcross, 1e-9));
}

/// Its maps go, and with them the need for UVs.
void make_solid(Scene& scene, uint32_t number, const Solid& solid) {
  constexpr float kWiderThanAll = 1e6F;
  Material& material = scene.materials[number];
  const glm::vec3 mean =
      colours_at(solid, {{.footprint = Sample::footprint_for(kWiderThanAll)}})[0];
  material = {.name = material.name,
              .base_color = {mean, 1},
              .double_sided = material.double_sided,
              .unlit = material.unlit,
              .solid = solid};
  for (Mesh& mesh : scene.meshes) {
    if (mesh.material != number) continue;
    mesh.attributes.uv_sets = 0;
    for (Vertex& vertex : mesh.vertices) vertex.uv = Vertex().uv;
  }
}

[[noreturn]] void throw_unknown_material(const std::string& name, const Scene& scene) {
  std::set<std::string> names;
  for (const Material& material : scene.materials) names.insert("'" + material.name + "'");
  throw Error(fmt::format("--solid: there is no material '{}', only {}; '*' stands for all", name,
                          listed({names.begin(), names.end()})));
}

/// Each vertex is filtered to the mesh around it, but never so far that nothing is left.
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

}  // namespace

Assignment parse_assignment(std::string_view text) {
  Assignment assignment;
  // From the end, since a material's name may have commas and equals signs.
  for (size_t comma = text.rfind(',');
       comma != std::string_view::npos && take_setting(text.substr(comma + 1), assignment);
       comma = text.rfind(','))
    text = text.substr(0, comma);
  const size_t equals = text.rfind('=');
  assignment.material = equals == std::string_view::npos ? "*" : text.substr(0, equals);
  const std::string_view pattern = text.substr(equals + 1);
  const auto* name = std::ranges::find(kPatternNames, pattern);
  if (name == kPatternNames.end()) {
    throw Error(
        fmt::format("there is no pattern '{}', only {}; the settings are scale, colors and seed",
                    pattern, listed({kPatternNames.begin(), kPatternNames.end()})));
  }
  assignment.pattern = static_cast<Pattern>(name - kPatternNames.begin());
  return assignment;
}

void assign(std::span<const Assignment> assignments, Scene& scene) {
  for (const auto& [name, pattern, scale, colours, seed] : assignments) {
    if (name != "*" && std::ranges::count(scene.materials, name, &Material::name) == 0)
      throw_unknown_material(name, scene);
    const auto [ground, grain] =
        colours.value_or(colours_in(kUsualColours.at(static_cast<size_t>(pattern))));
    for (uint32_t i = 0; i < scene.materials.size(); ++i) {
      if (name == "*" || scene.materials[i].name == name)
        make_solid(scene, i,
                   {pattern, scale ? *scale : usual_scale(scene, i), ground, grain, seed});
    }
  }
  drop_unused(scene);
}

void assign_as_in(std::span<const Material> others, Scene& scene) {
  for (uint32_t i = 0; i < std::min(others.size(), scene.materials.size()); ++i) {
    if (others[i].solid) make_solid(scene, i, *others[i].solid);
  }
  drop_unused(scene);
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
