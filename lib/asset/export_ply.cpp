#include <fmt/core.h>

#include "lib/asset/export_formats.h"

namespace ptm {
namespace {

template <class Coordinate>
Bytes ply_with(const Scene& scene, std::string_view coordinate_type) {
  const std::vector<Mesh> meshes = flatten(scene);
  Attributes has{.normals = true};
  size_t vertices = 0;
  for (const Mesh& mesh : meshes) {
    has = {has.normals && mesh.attributes.normals, std::max(has.uv_sets, mesh.attributes.uv_sets),
           has.colors || mesh.attributes.colors};
    vertices += mesh.vertices.size();
  }
  ByteWriter out;
  out.append(as_bytes(fmt::format(
      "ply\nformat binary_little_endian 1.0\nelement vertex {0}\n"
      "property {1} x\nproperty {1} y\nproperty {1} z\n{2}{3}{4}"
      "element face {5}\nproperty list uchar uint vertex_indices\nend_header\n",
      vertices, coordinate_type,
      has.normals ? "property float nx\nproperty float ny\nproperty float nz\n" : "",
      has.uv_sets > 0 ? "property float s\nproperty float t\n" : "",
      has.colors
          ? "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty uchar alpha\n"
          : "",
      triangle_count(meshes))));
  for (const Mesh& mesh : meshes) {
    for (const Vertex& v : mesh.vertices) {
      out.put(glm::vec<3, Coordinate>(scene.origin + glm::dvec3(v.position)));
      if (has.normals) out.put(v.normal);
      if (has.uv_sets > 0) out.put(glm::vec2(v.uv[0].x, 1 - v.uv[0].y));
      if (has.colors)
        out.put(glm::vec<4, uint8_t>(glm::round(glm::vec4(srgb(v.color), v.color.a) * 255.0F)));
    }
  }
  uint32_t first = 0;
  for (const Mesh& mesh : meshes) {
    for (const auto [a, b, c] : mesh.triangles) {
      out.put(uint8_t{3});
      out.put(Triangle{first + a, first + b, first + c});
    }
    first += static_cast<uint32_t>(mesh.vertices.size());
  }
  return out.take();
}

}  // namespace

/// Fewer programs read doubles, so only map coordinates get them.
Bytes encode_ply(const Scene& scene) {
  return scene.origin == glm::dvec3(0) ? ply_with<float>(scene, "float")
                                       : ply_with<double>(scene, "double");
}

}  // namespace ptm
