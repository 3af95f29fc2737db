#pragma once

#include <functional>

#include "formats/common/material.h"
#include "formats/gltf/document.h"
#include "formats/gltf/graph.h"

namespace ptm::gltf {

/// Gives the texture that has an image's pixels, if any has. The role is none in an extension.
using ImageLookup =
    std::function<std::optional<uint32_t>(uint32_t image, std::optional<TextureRole> role)>;

/// The number of materials stands for the default one. Maps on a third UV set are left out.
Material read_material(const Member& root, uint32_t index, const ImageLookup& texture_of,
                       bool with_extensions = true);

/// All of them, and then the default one if a primitive has that.
std::vector<Material> materials_of(const Json& json, const Graph& graph,
                                   std::span<const std::optional<uint32_t>> image_textures);

/// Whether Material::extensions holds such an extension. Others may refer to anything.
bool is_material_extension(std::string_view name);

/// Visits each object within a material that names a texture by its `index`.
void for_each_texture_info(Json& material, const std::function<void(Json&)>& visit);

}  // namespace ptm::gltf
