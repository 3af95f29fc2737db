#pragma once
// Chooses each part's grid, so that in the world all have steps of about one size.

#include "formats/gltf/pose.h"
#include "formats/model/manifest.h"
#include "lib/pack/parting.h"

namespace ptm {

/// For positions and UVs, since in a pose the rounding of weights, targets and keyframes adds to
/// theirs.
inline constexpr uint8_t kFurtherBitsIfDeformed = 2;

/// What a document's clips make of its nodes.
struct NodeMotion {
  NodeMotion(const gltf::Graph& graph, const gltf::Accessors& accessors);

  gltf::Pose rest;
  /// By node: how long each of its axes gets in the world.
  std::vector<glm::dvec3> scales;
  /// By node: the nearest that a clip moves, of itself and its ancestors.
  std::vector<std::optional<uint32_t>> movers;
};

/// Sets the manifest's frames, and each part's. Parts share one if they always move together, so
/// that no crack opens between them. Returns, by frame, how long its steps are in `world_step`s.
std::vector<double> choose_frames(model::Manifest& manifest, std::span<const SourcePart> sources,
                                  const NodeMotion& motion, double world_step,
                                  uint32_t position_bits);

}  // namespace ptm
