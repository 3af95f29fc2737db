#pragma once
// Where a document's nodes are, at rest or during a clip. Its data must have passed check_data().

#include "formats/common/viewpoint.h"
#include "formats/gltf/graph.h"

namespace ptm::gltf {

glm::dmat4 matrix_of(const Trs& trs);

/// All by node.
struct Pose {
  std::vector<glm::dmat4> worlds;
  std::vector<std::vector<double>> weights;  ///< Of its morph targets.
};

Pose rest_pose(const Graph& graph);
/// The clip must have its data. Before its first keyframe and after its last, a channel stays
/// still.
Pose pose_at(const Graph& graph, const Accessors& accessors, const Clip& clip, double time);
/// The time of its last keyframe.
double duration_of(const Clip& clip, const Accessors& accessors);

/// Within the node: one, unless it has EXT_mesh_gpu_instancing.
std::vector<glm::dmat4> copies_of(const Node& node, const Accessors& accessors);

glm::dmat4 inverse_bind(const Skin& skin, size_t joint, const Accessors& accessors);
/// By joint: from the mesh's own space to the world. The skinned node's place does not count.
std::vector<glm::dmat4> joint_matrices(const Skin& skin, const Pose& pose,
                                       const Accessors& accessors);

/// A camera that looks down -Z of `transform`. It may be impossible; see camera_fault().
Viewpoint viewpoint_of(std::string name, const glm::dmat4& transform, double fov_radians);
/// Of those nodes that have cameras.
std::vector<Viewpoint> viewpoints_of(const Json& json, const Graph& graph,
                                     std::span<const uint32_t> nodes, const Pose& pose);

}  // namespace ptm::gltf
