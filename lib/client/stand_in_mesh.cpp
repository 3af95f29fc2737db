#include "lib/client/stand_in_mesh.h"

namespace ptm {

StandInMesh::StandInMesh(scene::StandIn coded, const scene::Map& map)
    : coded_(std::move(coded)), mesh_(coded_.mesh()) {
  constexpr float kReachInSpacings = 0.25F;
  coded_.stream = {};
  mesh_.material = static_cast<uint32_t>(map.materials.size());
  for (const Triangle& triangle : mesh_.triangles) {
    Box box;
    for (const glm::vec3& corner : mesh_.corners(triangle)) box.add(corner);
    box = box.grown(kReachInSpacings * coded_.spacing);
    Parts near = 0;
    for (size_t i = 0; i < coded_.parts.size(); ++i)
      near |= Parts{box.meets(coded_.parts[i].bounds) ? 1U : 0U} << i;
    parts_near_.push_back(near);
  }
}

std::vector<Mesh> StandInMesh::meshes_for(Parts parts) const {
  Mesh mesh{mesh_.material, mesh_.attributes, mesh_.vertices};
  for (size_t i = 0; i < parts_near_.size(); ++i) {
    if ((parts_near_[i] & parts) != 0) mesh.triangles.push_back(mesh_.triangles[i]);
  }
  if (mesh.triangles.empty()) return {};
  return {std::move(mesh)};
}

uint64_t StandInMesh::size() const {
  return (2 * (std::span(mesh_.vertices).size_bytes() + std::span(mesh_.triangles).size_bytes())) +
         std::span(parts_near_).size_bytes();
}

}  // namespace ptm
