#include "lib/geometry/poser.h"

#include <glm/ext/matrix_transform.hpp>

#include "formats/gltf/check.h"

namespace ptm {

bool is_deformed(const gltf::Node& node, std::span<const double> weights) {
  return node.skin || std::ranges::any_of(weights, [](double weight) { return weight != 0; });
}

PosedMeshes Poser::pose_node(uint32_t index, const gltf::Pose& pose, bool with_skin) const {
  const gltf::Node& node = graph_.nodes[index];
  PosedMeshes posed{.transform = pose.worlds[index]};
  const std::vector<gltf::Primitive>& primitives = graph_.meshes[*node.mesh].primitives;
  const auto has_joints = [](const gltf::Primitive& p) { return !gltf::influence_sets(p).empty(); };
  std::vector<glm::dmat4> joints;
  glm::dmat4 unskinned(1);
  if (with_skin && node.skin && std::ranges::any_of(primitives, has_joints)) {
    // Relative to a joint, since floats cannot hold map coordinates.
    const gltf::Skin& skin = graph_.skins[*node.skin];
    const glm::dvec3 anchor = pose.worlds[skin.joints[0]][3];
    const glm::dmat4 to_anchor = glm::translate(glm::dmat4(1), -anchor);
    joints = gltf::joint_matrices(skin, pose, accessors_);
    for (glm::dmat4& joint : joints) joint = to_anchor * joint;
    unskinned = to_anchor * std::exchange(posed.transform, glm::translate(glm::dmat4(1), anchor));
  }
  for (const gltf::Primitive& primitive : primitives) {
    if (!primitive.is_surface() || !gltf::has_data(primitive, accessors_)) continue;
    const gltf::Topology topology = gltf::topology_of(primitive, accessors_);
    if (topology.triangles.empty()) continue;
    Mesh& mesh = posed.meshes.emplace_back(gltf::mesh_of(primitive, topology, accessors_));
    if (variant_ && primitive.variants.contains(*variant_))
      mesh.material = primitive.variants.at(*variant_);
    gltf::morph(mesh, primitive, topology, accessors_, pose.weights[index]);
    if (joints.empty()) continue;
    if (!has_joints(primitive)) {
      mesh = transformed(mesh, unskinned);
      continue;
    }
    gltf::skin(mesh, primitive, topology, accessors_, joints);
    // As for any node, its own transform says which side is the front.
    if (glm::determinant(unskinned) >= 0) continue;
    for (Triangle& triangle : mesh.triangles) std::swap(triangle[1], triangle[2]);
  }
  return posed;
}

std::vector<PlacedMeshes> Poser::place(const gltf::Pose& pose, const glm::dvec3& origin) {
  std::vector<PlacedMeshes> placed;
  for (const uint32_t index : graph_.shown_nodes()) {
    const gltf::Node& node = graph_.nodes[index];
    if (!node.mesh) continue;
    std::shared_ptr<const std::vector<Mesh>> own;
    auto& meshes = is_deformed(node, pose.weights[index]) ? own : rigid_[*node.mesh];
    glm::dmat4 transform = pose.worlds[index];
    if (!meshes) {
      PosedMeshes posed = pose_node(index, pose);
      meshes = std::make_shared<const std::vector<Mesh>>(std::move(posed.meshes));
      transform = posed.transform;
    }
    transform[3] -= glm::dvec4(origin, 0);
    if (meshes->empty()) continue;
    for (const glm::dmat4& copy : gltf::copies_of(node, accessors_))
      placed.push_back({meshes, transform * copy});
  }
  return placed;
}

std::vector<Mesh> rest_meshes(const gltf::Graph& graph, gltf::Accessors accessors,
                              const glm::dvec3& origin) {
  return flatten(Poser(graph, std::move(accessors)).place(gltf::rest_pose(graph), origin));
}

}  // namespace ptm
