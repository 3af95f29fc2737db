#pragma once
// The textures that glTF and its common extensions give a material, and what each is read for.

#include <bitset>

#include "formats/common/json.h"
#include "formats/common/material.h"

namespace ptm {

struct MapKind {
  std::string_view
      extension;          ///< After "KHR_materials_". The first kinds have none, and are the roles.
  std::string_view name;  ///< Its key, less "Texture".
  std::string_view channels;  ///< Of "rgba".
  enum class Meaning : uint8_t { data, colour, normal } meaning = Meaning::data;
};

inline constexpr std::array<MapKind, 19> kMapKinds = {{
    {"", "baseColor", "rgba", MapKind::Meaning::colour},
    {"", "metallicRoughness", "gb"},
    {"", "normal", "rgb", MapKind::Meaning::normal},
    {"", "occlusion", "r"},
    {"", "emissive", "rgb", MapKind::Meaning::colour},
    {"anisotropy", "anisotropy", "rgb"},
    {"clearcoat", "clearcoat", "r"},
    {"clearcoat", "clearcoatRoughness", "g"},
    {"clearcoat", "clearcoatNormal", "rgb", MapKind::Meaning::normal},
    {"diffuse_transmission", "diffuseTransmission", "a"},
    {"diffuse_transmission", "diffuseTransmissionColor", "rgb", MapKind::Meaning::colour},
    {"iridescence", "iridescence", "r"},
    {"iridescence", "iridescenceThickness", "g"},
    {"sheen", "sheenColor", "rgb", MapKind::Meaning::colour},
    {"sheen", "sheenRoughness", "a"},
    {"specular", "specular", "a"},
    {"specular", "specularColor", "rgb", MapKind::Meaning::colour},
    {"transmission", "transmission", "r"},
    {"volume", "thickness", "g"},
}};

/// By kind. They point into the material.
using MaterialMaps = std::array<const TextureUse*, kMapKinds.size()>;
MaterialMaps maps_of(const Material& material);

/// A bit for each of red, green, blue and alpha that the material reads of its map of that kind.
std::bitset<4> channels_read(const Material& material, size_t kind);

/// Its `extensions`, or null.
Json extensions_of(const Material& material);

}  // namespace ptm
