#pragma once

#include "formats/gltf/pose.h"
#include "formats/gltf/primitive.h"
#include "lib/geometry/placement.h"

namespace ptm {

/// Whether a pose changes the shape of the node's mesh.
bool is_deformed(const gltf::Node& node, std::span<const double> weights);

/// A node's triangles, morphed and skinned.
struct PosedMeshes {
  std::vector<Mesh> meshes;
  glm::dmat4 transform{1};  ///< To the world, before any instances within the node.
};

/// Puts the meshes of a document's default scene in their places. Points and lines are left out,
/// and so is what has no data yet.
class Poser {
 public:
  /// The graph must outlive it, and the data have passed check_data().
  Poser(const gltf::Graph& graph, gltf::Accessors accessors, std::optional<uint32_t> variant = {})
      : graph_(graph), accessors_(std::move(accessors)), variant_(variant) {}

  [[nodiscard]] const gltf::Accessors& accessors() const { return accessors_; }

  /// Of a node that has a mesh.
  [[nodiscard]] PosedMeshes pose_node(uint32_t index, const gltf::Pose& pose,
                                      bool with_skin = true) const;
  /// Relative to `origin`. A mesh that keeps its shape is the same object each time.
  std::vector<PlacedMeshes> place(const gltf::Pose& pose, const glm::dvec3& origin);

 private:
  const gltf::Graph& graph_;
  gltf::Accessors accessors_;
  std::optional<uint32_t> variant_;
  std::map<uint32_t, std::shared_ptr<const std::vector<Mesh>>> rigid_;  ///< By mesh.
};

/// Every instance in the rest pose, as flatten() gives them.
std::vector<Mesh> rest_meshes(const gltf::Graph& graph, gltf::Accessors accessors,
                              const glm::dvec3& origin);

}  // namespace ptm
