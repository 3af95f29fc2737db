#include "lib/asset/material_maps.h"

#include <fmt/core.h>

namespace ptm {

Json extensions_of(const Material& material) {
  return material.extensions.empty() ? Json() : Json::parse(material.extensions, nullptr, false);
}

std::bitset<4> channels_read(const Material& material, size_t kind) {
  std::bitset<4> channels;
  for (const char name : kMapKinds[kind].channels)
    channels.set(std::string_view("rgba").find(name));
  if (static_cast<TextureRole>(kind) == TextureRole::base_color &&
      material.alpha_mode == AlphaMode::opaque)
    channels.reset(3);
  return channels;
}

MaterialMaps maps_of(const Material& material) {
  MaterialMaps maps{};
  for (size_t role = 0; role < kTextureRoles; ++role) {
    if (const auto& use = material.textures[role]) maps[role] = &*use;
  }
  const Json extensions = extensions_of(material);
  for (size_t i = kTextureRoles; i < maps.size() && !material.extension_textures.empty(); ++i) {
    const Json::json_pointer index(fmt::format("/KHR_materials_{}/{}Texture/index",
                                               kMapKinds[i].extension, kMapKinds[i].name));
    if (!extensions.contains(index) || !extensions[index].is_number_unsigned()) continue;
    if (const auto number = extensions[index].get<size_t>();
        number < material.extension_textures.size())
      maps[i] = &material.extension_textures[number];
  }
  return maps;
}

}  // namespace ptm
