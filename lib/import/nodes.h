#pragma once
// Putting a document's nodes in their places.

#include "formats/gltf/graph.h"

namespace ptm {

/// glTF's nodes cannot shear, so a matrix that does takes two. Returns the inner one, which has
/// the members of `json`. Without a parent it is a root of the first scene.
uint32_t add_node(Json& root, std::optional<uint32_t> parent, const Json& json,
                  const glm::dmat4& transform);

/// Whether that takes two.
bool shears(const glm::dmat4& transform);

/// Puts each root of each scene under a node that has this transform.
void move_scenes(Json& root, const glm::dmat4& transform);

}  // namespace ptm
