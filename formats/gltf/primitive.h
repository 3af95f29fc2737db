#pragma once
// A primitive's triangles as a mesh. Its data must have passed check_data().

#include "formats/common/mesh.h"
#include "formats/gltf/graph.h"

namespace ptm::gltf {

/// Primitives may share far more vertices than each uses.
struct Topology {
  std::vector<uint32_t> vertices;   ///< Those of the accessors that it uses, ascending.
  std::vector<Triangle> triangles;  ///< Their corners are places in `vertices`.
};

/// Strips and fans become triangles. The primitive must be a surface.
Topology topology_of(const Primitive& primitive, const Accessors& accessors);
/// From triangles whose corners are the accessors' own vertices.
Topology compacted(std::vector<Triangle> triangles);

/// In its own space, with one vertex for each of the topology's, and its numbers as they are.
Mesh mesh_of(const Primitive& primitive, const Topology& topology, const Accessors& accessors);

// These two change such a mesh, in this order.
void morph(Mesh& mesh, const Primitive& primitive, const Topology& topology,
           const Accessors& accessors, std::span<const double> weights);
/// A vertex without weights follows the first joint.
void skin(Mesh& mesh, const Primitive& primitive, const Topology& topology,
          const Accessors& accessors, std::span<const glm::dmat4> joints);

}  // namespace ptm::gltf
