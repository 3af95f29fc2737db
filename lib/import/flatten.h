#pragma once
// From a glTF document to a scene: its default scene, in its rest pose.

#include "formats/gltf/document.h"
#include "formats/gltf/graph.h"
#include "lib/import/scene_builder.h"

namespace ptm {

/// Gives the builder's number for one of the document's materials. Called once for each that shows.
using MaterialSource = std::function<uint32_t(uint32_t)>;

/// Adds what the builder's kind of scene keeps, and notes all else as left out.
void flatten_into(SceneBuilder& builder, const gltf::Document& document, const gltf::Graph& graph,
                  const MaterialSource& add_material);

/// For a document that has no materials: its primitives have the builder's.
void flatten_into(SceneBuilder& builder, gltf::Document document);

}  // namespace ptm
