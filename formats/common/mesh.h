#pragma once

#include <array>
#include <cstdint>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <glm/vec4.hpp>
#include <glm/vector_relational.hpp>
#include <limits>
#include <vector>

namespace ptm {

inline constexpr size_t kUvSets = 2;

/// Conventions are glTF's: Y is up, V runs down the image, and colours are linear.
struct Vertex {
  glm::vec3 position{0};
  glm::vec3 normal{0};
  std::array<glm::vec2, kUvSets> uv{glm::vec2(0), glm::vec2(0)};
  glm::vec4 color{1};

  bool operator==(const Vertex&) const = default;
};

/// Which parts of its vertices a mesh has. The others keep their defaults.
struct Attributes {
  bool normals = false;
  uint8_t uv_sets = 0;
  bool colors = false;

  /// As files have them. The reader must check `uv_sets`.
  [[nodiscard]] uint8_t flags() const {
    return static_cast<uint8_t>((normals ? 1 : 0) | (colors ? 2 : 0) | (uv_sets << 2));
  }
  static Attributes from_flags(uint8_t flags) {
    return {(flags & 1) != 0, static_cast<uint8_t>(flags >> 2), (flags & 2) != 0};
  }

  auto operator<=>(const Attributes&) const = default;
};

/// Counter-clockwise seen from the front.
using Triangle = std::array<uint32_t, 3>;

struct Mesh {
  uint32_t material = 0;
  Attributes attributes;
  std::vector<Vertex> vertices;
  std::vector<Triangle> triangles;

  [[nodiscard]] std::array<glm::vec3, 3> corners(const Triangle& triangle) const {
    return {vertices[triangle[0]].position, vertices[triangle[1]].position,
            vertices[triangle[2]].position};
  }
  bool operator==(const Mesh&) const = default;
};

inline double area_of(const std::array<glm::vec3, 3>& corners) {
  const auto& [a, b, c] = corners;
  return glm::length(glm::cross(glm::dvec3(b - a), glm::dvec3(c - a))) / 2;
}

inline size_t triangle_count(const std::vector<Mesh>& meshes) {
  size_t count = 0;
  for (const Mesh& mesh : meshes) count += mesh.triangles.size();
  return count;
}

struct Box {
  glm::vec3 min{std::numeric_limits<float>::max()};
  glm::vec3 max{std::numeric_limits<float>::lowest()};

  void add(const glm::vec3& point) {
    min = glm::min(min, point);
    max = glm::max(max, point);
  }
  void add(const Box& other) {
    min = glm::min(min, other.min);
    max = glm::max(max, other.max);
  }
  [[nodiscard]] bool empty() const { return min.x > max.x; }
  [[nodiscard]] glm::vec3 centre() const { return (min + max) / 2.0F; }
  [[nodiscard]] glm::vec3 size() const { return max - min; }
  [[nodiscard]] float diagonal() const { return glm::length(size()); }
  [[nodiscard]] bool contains(const glm::vec3& point) const {
    return glm::min(glm::max(point, min), max) == point;
  }
  [[nodiscard]] bool meets(const Box& other) const {
    return glm::all(glm::lessThanEqual(glm::max(min, other.min), glm::min(max, other.max)));
  }
  [[nodiscard]] Box grown(float margin) const { return {min - margin, max + margin}; }
  /// 0 for a point within it.
  [[nodiscard]] double distance_to(const glm::dvec3& point) const {
    return glm::distance(point, glm::clamp(point, glm::dvec3(min), glm::dvec3(max)));
  }
  bool operator==(const Box&) const = default;
};

inline Box bounds_of(const Mesh& mesh) {
  Box box;
  for (const Vertex& vertex : mesh.vertices) box.add(vertex.position);
  return box;
}

inline Box bounds_of(const std::vector<Mesh>& meshes) {
  Box box;
  for (const Mesh& mesh : meshes) {
    for (const Vertex& vertex : mesh.vertices) box.add(vertex.position);
  }
  return box;
}

}  // namespace ptm
