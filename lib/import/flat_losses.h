#pragma once

#include "formats/gltf/graph.h"
#include "lib/import/import.h"

namespace ptm {

/// Notes all that a document has and that kind of scene has not. It goes by the JSON, so that what
/// nobody foresaw is noted too.
void add_flat_losses(const Json& json, const gltf::Graph& graph, const Flattening& kept,
                     LeftOut& left_out);

}  // namespace ptm
