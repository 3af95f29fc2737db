#include "lib/cells/soup.h"

#include "formats/common/hash.h"

namespace ptm {

Soup::Soup(const std::vector<Mesh>& meshes, std::span<const Material> materials)
    : bounds(bounds_of(meshes)) {
  faces.reserve(triangle_count(meshes));
  for (const Mesh& mesh : meshes) {
    const Material& material = materials[mesh.material];
    for (const Triangle& triangle : mesh.triangles) {
      faces.push_back(
          {mesh.corners(triangle), material.hides_what_is_behind(), material.double_sided});
    }
  }
}

uint64_t Soup::fingerprint() const {
  uint64_t hash = 0;
  for (const Face& face : faces) {
    hash = hash64(bytes_of(face.corners), hash + (face.opaque ? 1 : 0) + (face.two_sided ? 2 : 0));
  }
  return hash;
}

double Soup::tolerance() const {
  constexpr double kShare = 2e-5;
  return kShare * (bounds.diagonal() + (glm::length(bounds.centre()) / 4));
}

}  // namespace ptm
