#pragma once
// A material as formats other than glTF have it, with an image for each property.

#include "lib/import/scene_builder.h"

namespace ptm {

/// A model converts without the maps from `height` on, if their files cannot be had.
enum class Slot : uint8_t {
  colour,
  normal,
  bump,  ///< Normals or heights.
  occlusion,
  emissive,
  opacity,
  height,  ///< As `bump`.
  roughness,
  gloss,
  metalness,
  specular
};
inline constexpr size_t kSlots = 11;

struct ClassicImage {
  std::string reference;
  Bytes embedded;  ///< An image file. Empty if the reference is still to be found.
};

struct ClassicSurface {
  std::optional<TextureUse>& map(Slot slot) { return maps[static_cast<size_t>(slot)]; }
  [[nodiscard]] const std::optional<TextureUse>& map(Slot slot) const {
    return maps[static_cast<size_t>(slot)];
  }

  glm::vec4 colour{1};
  glm::vec3 glow{0};
  float metallic = 0;
  std::optional<float> roughness;
  std::optional<float> shininess;  ///< Phong's exponent, if it has highlights.
  float bump_strength = 1;
  bool blends = false;                ///< By its vertices' alpha.
  bool maps_replace_colours = false;  ///< Otherwise they multiply them, unless those are black.
  /// Each `texture` is the number of a ClassicImage.
  std::array<std::optional<TextureUse>, kSlots> maps;
};

struct ClassicMaterial {
  std::string name;
  ClassicSurface surface;
};

/// Where formats have one slot for roughness and gloss, the file's name tells best.
Slot shininess_slot(std::string_view reference, Slot usual);

/// Returns its number in the builder. References are relative to `folder`.
uint32_t add_classic(const ClassicMaterial& source, std::span<const ClassicImage> images,
                     const fs::path& folder, SceneBuilder& builder);

}  // namespace ptm
