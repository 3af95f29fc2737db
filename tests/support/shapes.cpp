#include "tests/support/shapes.h"

#include <numbers>

#include "lib/asset/export.h"
#include "lib/base/random.h"
#include "lib/image/write.h"

namespace ptm::test {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;

glm::dvec3 plane_of(const Mesh& mesh, const Triangle& triangle) {
  const auto [a, b, c] = mesh.corners(triangle);
  return glm::cross(glm::dvec3(b - a), glm::dvec3(c - a));
}

}  // namespace

Mesh quad_grid(uint32_t columns, uint32_t rows,
               const std::function<glm::dvec3(glm::dvec2)>& place) {
  Mesh mesh{.attributes = {.uv_sets = 1}};
  for (uint32_t y = 0; y <= rows; ++y) {
    for (uint32_t x = 0; x <= columns; ++x) {
      const glm::dvec2 uv = glm::dvec2(x, y) / glm::dvec2(columns, rows);
      mesh.vertices.push_back({.position = place(uv), .uv = {uv, glm::vec2(0)}});
      const uint32_t at = (y * (columns + 1)) + x;
      if (x == 0 || y == 0) continue;
      for (const Triangle& triangle : {Triangle{at, at - columns - 1, at - 1},
                                       Triangle{at - 1, at - columns - 1, at - columns - 2}}) {
        if (plane_of(mesh, triangle) != glm::dvec3(0)) mesh.triangles.push_back(triangle);
      }
    }
  }
  return mesh;
}

Mesh ball(uint32_t rows, double bumps) {
  return quad_grid(2 * rows, rows, [&](glm::dvec2 uv) {
    const double around = -kTurn * std::fmod(uv.x, 1);
    const double reach = uv.y == 1 ? 0 : std::sin(kTurn * uv.y / 2);
    const glm::dvec3 p(reach * std::cos(around), std::cos(kTurn * uv.y / 2),
                       reach * std::sin(around));
    return p * (1 + (bumps * std::sin(9 * p.x) * std::sin(8 * p.y) * std::sin(7 * p.z)));
  });
}

Mesh torus(uint32_t rows) {
  return quad_grid(2 * rows, rows, [](glm::dvec2 uv) {
    const glm::dvec2 angles = kTurn * glm::fract(uv);
    const double reach = 1 + (0.4 * std::cos(angles.y));
    return glm::dvec3(reach * std::cos(angles.x), 0.4 * std::sin(angles.y),
                      reach * std::sin(angles.x));
  });
}

Mesh faceted(const Mesh& mesh) {
  Mesh result{mesh.material, mesh.attributes};
  result.attributes.normals = true;
  for (Triangle triangle : mesh.triangles) {
    const glm::vec3 normal = glm::normalize(plane_of(mesh, triangle));
    for (uint32_t& index : triangle) {
      result.vertices.push_back(mesh.vertices[index]);
      result.vertices.back().normal = normal;
      index = static_cast<uint32_t>(result.vertices.size() - 1);
    }
    result.triangles.push_back(triangle);
  }
  return result;
}

std::vector<Mesh> tangle(uint64_t seed) {
  Random random(seed);
  std::vector<Vertex> points(6 + random.below(60));
  for (Vertex& point : points) point.position = random.in_ball();
  const size_t reach = 3 + random.below(4);
  std::vector<Mesh> meshes(1 + random.below(3));
  for (uint32_t material = 0; Mesh & mesh : meshes) {
    mesh = {material++,
            {random.below(2) == 0, static_cast<uint8_t>(random.below(3)), random.below(2) == 0}};
    const size_t looks = 1 + random.below(3);
    for (size_t i = 0; i < looks * points.size(); ++i) {
      Vertex& vertex = mesh.vertices.emplace_back(points[i % points.size()]);
      if (mesh.attributes.normals) vertex.normal = glm::normalize(random.in_ball());
      for (size_t set = 0; set < mesh.attributes.uv_sets; ++set)
        vertex.uv[set] = random.in_ball() * 30.0;
      if (mesh.attributes.colors)
        vertex.color = glm::dvec4(glm::abs(random.in_ball()), random.uniform());
    }
    for (size_t left = 1 + random.below(3 * points.size()); left > 0 || mesh.triangles.empty();
         left -= std::min<size_t>(left, 1)) {
      const size_t first = random.below(points.size());
      Triangle triangle{};
      for (uint32_t& index : triangle)
        index = static_cast<uint32_t>(((first + random.below(reach)) % points.size()) +
                                      (points.size() * random.below(looks)));
      if (plane_of(mesh, triangle) != glm::dvec3(0)) mesh.triangles.push_back(triangle);
    }
  }
  return meshes;
}

Scene scene_of(std::vector<Mesh> meshes) {
  Scene scene;
  for (const Mesh& mesh : meshes)
    scene.materials.resize(std::max<size_t>(scene.materials.size(), mesh.material + 1));
  add_placed_meshes(scene, std::move(meshes));
  return scene;
}

fs::path write_model(const TempFolder& folder, const fs::path& name, std::vector<Mesh> meshes,
                     const std::vector<Image>& textures) {
  Scene scene = scene_of(std::move(meshes));
  for (uint32_t i = 0; i < textures.size(); ++i) {
    scene.textures.push_back({"texture" + std::to_string(i), encode_png(textures[i])});
    scene.materials[i].texture(TextureRole::base_color) = TextureUse{i};
  }
  return folder.write(name, encode_glb(scene));
}

std::map<int, size_t> edges_by_triangles(const std::vector<Mesh>& meshes) {
  using Point = std::array<float, 3>;
  std::map<std::pair<Point, Point>, int> edges;
  for (const Mesh& mesh : meshes) {
    for (const Triangle& triangle : mesh.triangles) {
      const auto corners = std::bit_cast<std::array<Point, 3>>(mesh.corners(triangle));
      for (size_t i = 0; i < 3; ++i) ++edges[std::minmax(corners[i], corners[(i + 1) % 3])];
    }
  }
  std::map<int, size_t> counts;
  for (const auto& [edge, triangles] : edges) ++counts[triangles];
  return counts;
}

double area_of(const std::vector<Mesh>& meshes) {
  double area = 0;
  for (const Mesh& mesh : meshes) {
    for (const Triangle& triangle : mesh.triangles)
      area += glm::length(plane_of(mesh, triangle)) / 2;
  }
  return area;
}

}  // namespace ptm::test
