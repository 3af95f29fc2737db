#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <glm/mat3x2.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <glm/vec4.hpp>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

namespace ptm {

enum class AlphaMode : uint8_t { opaque, mask, blend };
enum class Wrap : uint8_t { repeat, clamp, mirror };
enum class TextureRole : uint8_t { base_color, metallic_roughness, normal, occlusion, emissive };
inline constexpr size_t kTextureRoles = 5;

/// As KHR_texture_transform: scale, then rotate, then offset.
struct UvTransform {
  glm::vec2 offset{0};
  glm::vec2 scale{1};
  float rotation = 0;

  [[nodiscard]] glm::mat3x2 matrix() const {
    const float cos = std::cos(rotation);
    const float sin = std::sin(rotation);
    return {glm::vec2(cos, -sin) * scale.x, glm::vec2(sin, cos) * scale.y, offset};
  }
  bool operator==(const UvTransform&) const = default;
};

struct TextureUse {
  uint32_t texture = 0;
  uint8_t uv_set = 0;
  std::array<Wrap, 2> wrap{Wrap::repeat, Wrap::repeat};
  bool nearest = false;  ///< Magnified texels have hard edges.
  UvTransform transform;

  bool operator==(const TextureUse&) const = default;
};

enum class Pattern : uint8_t { marble, wood, granite };
inline constexpr std::array<std::string_view, 3> kPatternNames = {"marble", "wood", "granite"};

/// A procedural texture that fills space, and mixes two colours. See formats/solid/SPEC.md.
struct Solid {
  Pattern pattern = Pattern::marble;
  float scale = 1;  ///< The size of its largest features, in the scene's units.
  glm::vec3 ground{1};
  glm::vec3 grain{0};
  uint32_t seed = 0;

  bool operator==(const Solid&) const = default;
};

/// glTF's metallic-roughness material.
struct Material {
  std::string name;
  glm::vec4 base_color{1};
  glm::vec3 emissive{0};
  float metallic = 0;
  float roughness = 1;
  float normal_scale = 1;
  float occlusion_strength = 1;
  AlphaMode alpha_mode = AlphaMode::opaque;
  float alpha_cutoff = 0.5F;
  bool double_sided = false;
  bool unlit = false;
  std::array<std::optional<TextureUse>, kTextureRoles> textures;
  /// Takes the place of the base colour, which is then its mean.
  std::optional<Solid> solid;
  /// glTF's further material extensions, as the JSON of its `extensions`; or empty. The `index` of
  /// each texture there is a place in `extension_textures`.
  std::string extensions;
  std::vector<TextureUse> extension_textures;
  bool transmits = false;  ///< It is glass, by one of those.

  [[nodiscard]] bool hides_what_is_behind() const {
    return alpha_mode == AlphaMode::opaque && !transmits;
  }
  std::optional<TextureUse>& texture(TextureRole role) {
    return textures[static_cast<size_t>(role)];
  }
  [[nodiscard]] const std::optional<TextureUse>& texture(TextureRole role) const {
    return textures[static_cast<size_t>(role)];
  }
  bool operator==(const Material&) const = default;
};

/// Calls `visit(use)` for each of its textures, those of its extensions last.
template <class AnyMaterial, class Visit>
void for_each_texture(AnyMaterial& material, const Visit& visit) {
  for (auto& use : material.textures) {
    if (use) visit(*use);
  }
  for (auto& use : material.extension_textures) visit(use);
}

/// The roles whose textures show without light.
inline constexpr std::array kColourRoles = {TextureRole::base_color, TextureRole::emissive};

/// That of the first of those that it has, or else of any texture.
inline std::optional<uint8_t> main_uv_set(const Material& material) {
  for (const TextureRole role : kColourRoles) {
    if (const auto& use = material.texture(role)) return use->uv_set;
  }
  std::optional<uint8_t> set;
  for_each_texture(material, [&](const TextureUse& use) { set = set.value_or(use.uv_set); });
  return set;
}

/// Which of a material's textures a viewer needs.
enum class Maps : uint8_t { colours, all };

template <class Visit>
void for_each_texture(const Material& material, Maps maps, const Visit& visit) {
  if (maps == Maps::all) return for_each_texture(material, visit);
  for (const TextureRole role : kColourRoles) {
    if (const auto& use = material.texture(role)) visit(*use);
  }
}

/// Ascending.
inline std::vector<uint32_t> used_textures(std::span<const Material> materials,
                                           Maps maps = Maps::all) {
  std::set<uint32_t> textures;
  for (const Material& material : materials)
    for_each_texture(material, maps, [&](const TextureUse& use) { textures.insert(use.texture); });
  return {textures.begin(), textures.end()};
}

}  // namespace ptm
