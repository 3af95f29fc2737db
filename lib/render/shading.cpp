#include "lib/render/shading.h"

#include <fmt/core.h>

#include "lib/render/shaders.h"

namespace ptm {
namespace {

struct Factor {
  std::string_view extension;
  std::string_view path;
  float fallback;
  bool is_colour = false;
};

/// After the four of the core. Those of one extension are together.
constexpr std::array<Factor, 20> kFactors = {{
    {"anisotropy", "anisotropyStrength", 0},
    {"anisotropy", "anisotropyRotation", 0},
    {"clearcoat", "clearcoatFactor", 0},
    {"clearcoat", "clearcoatRoughnessFactor", 0},
    {"clearcoat", "clearcoatNormalTexture/scale", 1},
    {"diffuse_transmission", "diffuseTransmissionFactor", 0},
    {"diffuse_transmission", "diffuseTransmissionColorFactor", 1, true},
    {"ior", "ior", 1.5F},
    {"iridescence", "iridescenceFactor", 0},
    {"iridescence", "iridescenceIor", 1.3F},
    {"iridescence", "iridescenceThicknessMinimum", 100},
    {"iridescence", "iridescenceThicknessMaximum", 400},
    {"sheen", "sheenColorFactor", 0, true},
    {"sheen", "sheenRoughnessFactor", 0},
    {"specular", "specularFactor", 1},
    {"specular", "specularColorFactor", 1, true},
    {"transmission", "transmissionFactor", 0},
    {"volume", "thicknessFactor", 0},
    {"volume", "attenuationDistance", 1e30F},
    {"volume", "attenuationColor", 1, true},
}};
constexpr std::array kCoreFactors = {"metallicFactor", "roughnessFactor", "normalScale",
                                     "occlusionStrength"};

size_t first_of_its_extension(size_t i) {
  return static_cast<size_t>(
      std::ranges::find(kFactors, kFactors[i].extension, &Factor::extension) - kFactors.begin());
}

/// What makes no sense is taken as missing: the file keeps it, whatever we draw.
glm::vec3 read_factor(const Json& extensions, const Factor& factor) {
  glm::vec3 value(factor.fallback);
  for (int c = 0; c < 3; ++c) {
    Json::json_pointer path(fmt::format("/KHR_materials_{}/{}", factor.extension, factor.path));
    if (factor.is_colour) path /= static_cast<size_t>(c);
    if (extensions.contains(path) && extensions[path].is_number())
      value[c] = extensions[path].get<float>();
  }
  return value;
}

}  // namespace

Shading::Shading(const Material& material) : maps(maps_of(material)) {
  for (const float core :
       {material.metallic, material.roughness, material.normal_scale, material.occlusion_strength})
    factors.emplace_back(core);
  const Json json = extensions_of(material);
  for (size_t i = 0; i < kFactors.size() && json.is_object(); ++i) {
    factors.push_back(read_factor(json, kFactors[i]));
    if (factors.back() != glm::vec3(kFactors[i].fallback))
      extensions |= 1U << first_of_its_extension(i);
  }
  for (size_t kind = kTextureRoles; kind < maps.size(); ++kind) {
    const auto* own = std::ranges::find(kFactors, kMapKinds[kind].extension, &Factor::extension);
    if (maps[kind] != nullptr) extensions |= 1U << (own - kFactors.begin());
  }
}

std::string Shading::declarations(uint32_t extensions) {
  std::string text = fmt::format("layout(location = {}) uniform vec3 factors[{}];\n",
                                 int{kFactorsUniform}, kCoreFactors.size() + kFactors.size());
  for (size_t i = 0; i < kCoreFactors.size(); ++i)
    text += fmt::format("#define {} factors[{}].x\n", kCoreFactors[i], i);
  for (size_t i = 0; i < kFactors.size(); ++i) {
    const Factor& factor = kFactors[i];
    const bool has = (extensions >> first_of_its_extension(i) & 1) != 0;
    if (first_of_its_extension(i) == i)
      text += fmt::format("#define HAS_{} {}\n", factor.extension, has);
    const std::string value = has ? fmt::format("factors[{}]", kCoreFactors.size() + i)
                                  : fmt::format("vec3({:e})", factor.fallback);
    std::string name(factor.path);
    std::ranges::replace(name, '/', '_');
    text += fmt::format("#define {} {}{}\n", name, value, factor.is_colour ? "" : ".x");
  }
  return text;
}

}  // namespace ptm
