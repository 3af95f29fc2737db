#include "lib/client/geometry.h"

namespace ptm {
namespace {

Geometry::Outline outline_of(const Mesh& mesh, size_t uv_set) {
  constexpr double kLeastArea = 1e-30;
  double area = kLeastArea;
  double uv_area = kLeastArea;
  glm::dvec3 normals(0);
  for (const auto [a, b, c] : mesh.triangles) {
    const Vertex& corner = mesh.vertices[a];
    const glm::dvec2 u = mesh.vertices[b].uv[uv_set] - corner.uv[uv_set];
    const glm::dvec2 v = mesh.vertices[c].uv[uv_set] - corner.uv[uv_set];
    uv_area += std::abs((u.x * v.y) - (u.y * v.x)) / 2;
    const glm::dvec3 normal = glm::cross(glm::dvec3(mesh.vertices[b].position - corner.position),
                                         glm::dvec3(mesh.vertices[c].position - corner.position));
    area += glm::length(normal) / 2;
    normals += normal / 2.0;
  }
  return {mesh.material, bounds_of(mesh), area, normals / area, std::sqrt(uv_area / area)};
}

}  // namespace

Geometry::Geometry(scene::Piece coded, std::span<const Material> materials)
    : piece(std::move(coded)), meshes(piece.meshes()) {
  for (Mesh& mesh : meshes) {
    mesh.vertices.shrink_to_fit();
    mesh.triangles.shrink_to_fit();
    outlines.push_back(outline_of(mesh, main_uv_set(materials[mesh.material]).value_or(0)));
  }
}

uint64_t Geometry::size() const {
  uint64_t bytes = piece.stream.size() + std::span(piece.placements).size_bytes();
  for (const Mesh& mesh : meshes)
    bytes += std::span(mesh.vertices).size_bytes() + std::span(mesh.triangles).size_bytes();
  return bytes;
}

}  // namespace ptm
