#pragma once
// The data of a document that is not triangles.

#include "formats/model/block.h"
#include "lib/asset/model.h"
#include "lib/pack/frames.h"

namespace ptm {

/// Rounds the values of keyframes, so that each moves the model by about `world_step` at most.
void round_clips(gltf::Accessors& accessors, const gltf::Graph& graph, const NodeMotion& motion,
                 const Rest& rest, double world_step);

/// Every accessor that is not null, and every view, in the order in which they are needed. The
/// first block has what the first picture needs, and only it may be empty.
std::vector<model::Block> sort_into_blocks(const gltf::Document& document,
                                           const gltf::Graph& graph);

}  // namespace ptm
