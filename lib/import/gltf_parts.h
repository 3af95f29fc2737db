#pragma once

#include "lib/import/gltf_document.h"

namespace ptm::gltf {

/// `json` is empty for glTF's default material.
Material read_material(const Json& json, Document& document, SceneBuilder& builder);

/// About how many, without reading them.
size_t stated_triangles(const Json& primitive, const Document& document);

/// Without its material. Empty for points and lines. `weights` are those of its morph targets.
std::optional<Mesh> read_primitive(const Json& json, const Json& weights, Document& document,
                                   SceneBuilder& builder);

}  // namespace ptm::gltf
