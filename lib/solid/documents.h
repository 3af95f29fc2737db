#pragma once
// What materials.h does for a scene, for a whole model.

#include "lib/asset/model.h"
#include "lib/solid/assignment.h"

namespace ptm::solid {

void assign(std::span<const Assignment> assignments, Model& model);
void assign_as_in(std::span<const Material> others, Model& model);

/// A mesh that has several places gets the colours of its first.
std::vector<std::string> bake(gltf::Document& document, const glm::dvec3& origin);

}  // namespace ptm::solid
