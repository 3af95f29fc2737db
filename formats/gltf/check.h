#pragma once

#include "formats/gltf/graph.h"

namespace ptm::gltf {

/// Throws, with its place in the document, where the data does not fit the graph: attributes of
/// different lengths, an index or a joint out of range, or keyframes out of order. Passes over what
/// lacks an accessor. After it, a pose reads nothing out of bounds.
void check_data(const Graph& graph, const Accessors& accessors);

bool has_data(const Primitive& primitive, const Accessors& accessors);
bool has_data(const Clip& clip, const Accessors& accessors);

/// The accessors of a primitive's JOINTS_n and WEIGHTS_n.
std::vector<std::pair<uint32_t, uint32_t>> influence_sets(const Primitive& primitive);

}  // namespace ptm::gltf
