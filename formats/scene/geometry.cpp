#include "formats/scene/geometry.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "formats/common/octahedral.h"
#include "formats/common/zstd.h"

namespace ptm::scene {
namespace {

constexpr int kZstdLevel = 15;
constexpr size_t kPosition = 0;
constexpr size_t kNormal = 3;
constexpr size_t kUv = 5;
constexpr size_t kColor = 9;
constexpr size_t kComponents = 13;
constexpr double kMaxUvCode = 0x1p52;

using Quantised = std::array<int64_t, kComponents>;

std::vector<size_t> components_of(const Attributes& has) {
  std::vector<size_t> components;
  const auto add = [&](size_t first, size_t count) {
    for (size_t i = 0; i < count; ++i) components.push_back(first + i);
  };
  add(kPosition, 3);
  add(kNormal, has.normals ? 2 : 0);
  add(kUv, size_t{2} * has.uv_sets);
  add(kColor, has.colors ? 4 : 0);
  return components;
}

Quantised quantise(const Vertex& v, const Attributes& has, double grid, int uv_bits) {
  Quantised q{};
  const auto store = [&]<class Vector>(size_t first, const Vector& vector) {
    for (int i = 0; i < Vector::length(); ++i)
      q[first + static_cast<size_t>(i)] = std::llround(vector[i]);
  };
  store(kPosition, glm::dvec3(v.position) / grid);
  if (has.normals) store(kNormal, to_octahedral(v.normal, kNormalLimit));
  for (size_t set = 0; set < has.uv_sets; ++set) {
    store(kUv + (2 * set),
          glm::clamp(glm::dvec2(v.uv[set]) * std::ldexp(1.0, uv_bits), -kMaxUvCode, kMaxUvCode));
  }
  if (has.colors) store(kColor, v.color * float{kColorLimit});
  return q;
}

Vertex restore(const Quantised& q, const Attributes& has, double grid, int uv_bits) {
  Vertex v{.position = glm::dvec3(q[kPosition], q[kPosition + 1], q[kPosition + 2]) * grid};
  if (has.normals) v.normal = from_octahedral({q[kNormal], q[kNormal + 1]}, kNormalLimit);
  for (size_t set = 0; set < has.uv_sets; ++set) {
    v.uv[set] = glm::dvec2(q[kUv + (2 * set)], q[kUv + (2 * set) + 1]) * std::ldexp(1.0, -uv_bits);
  }
  if (has.colors)
    v.color =
        glm::vec4(q[kColor], q[kColor + 1], q[kColor + 2], q[kColor + 3]) / float{kColorLimit};
  return v;
}

/// Returns how many vertices there are.
size_t write_mesh(ByteWriter& out, const Mesh& mesh, const Precision& precision) {
  const uint8_t uv_bits = precision.uv_bits[mesh.material];
  out.varint(mesh.material);
  out.put(mesh.attributes.flags());
  out.put(uv_bits);
  out.varint(mesh.triangles.size());
  std::vector<const Quantised*> vertices;
  std::map<Quantised, size_t> numbers;
  for (const Triangle& triangle : mesh.triangles) {
    for (const uint32_t index : triangle) {
      const auto [entry, added] = numbers.try_emplace(
          quantise(mesh.vertices[index], mesh.attributes, precision.grid, uv_bits),
          vertices.size());
      out.varint(vertices.size() - entry->second);
      if (added) vertices.push_back(&entry->first);
    }
  }
  for (const size_t component : components_of(mesh.attributes)) {
    int64_t previous = 0;
    for (const Quantised* vertex : vertices) {
      out.signed_varint((*vertex)[component] - previous);
      previous = (*vertex)[component];
    }
  }
  return vertices.size();
}

/// Takes what it reads off `left`.
Mesh read_mesh(ByteReader& reader, ExpectedGeometry& left, double grid) {
  Mesh mesh{reader.varint_below(left.material_count),
            Attributes::from_flags(reader.get<uint8_t>())};
  expect(mesh.attributes.uv_sets <= kUvSets, "a mesh has unknown attributes");
  const auto uv_bits = reader.get<uint8_t>();
  mesh.triangles.resize(reader.count());
  uint32_t vertex_count = 0;
  for (Triangle& triangle : mesh.triangles) {
    for (uint32_t& index : triangle) {
      index = vertex_count - reader.varint_below(uint64_t{vertex_count} + 1);
      if (index == vertex_count) ++vertex_count;
    }
  }
  expect(uv_bits <= kMaxUvBits && !mesh.triangles.empty() &&
             mesh.triangles.size() <= left.triangles && vertex_count <= left.vertices,
         "a cell's geometry does not match the map");
  left.triangles -= mesh.triangles.size();
  left.vertices -= vertex_count;

  std::vector<Quantised> vertices(vertex_count);
  for (const size_t component : components_of(mesh.attributes)) {
    uint64_t sum = 0;
    for (Quantised& vertex : vertices) {
      sum += static_cast<uint64_t>(reader.signed_varint());
      vertex[component] = static_cast<int64_t>(sum);
    }
  }
  mesh.vertices.reserve(vertex_count);
  for (const Quantised& vertex : vertices)
    mesh.vertices.push_back(restore(vertex, mesh.attributes, grid, uv_bits));
  return mesh;
}

}  // namespace

CodedGeometry encode_geometry(const std::vector<Mesh>& meshes, const Precision& precision) {
  if (meshes.empty()) return {};
  ByteWriter out;
  size_t vertices = 0;
  for (const Mesh& mesh : meshes) vertices += write_mesh(out, mesh, precision);
  return {zstd_compress(out.bytes(), kZstdLevel), static_cast<uint32_t>(triangle_count(meshes)),
          static_cast<uint32_t>(vertices)};
}

std::vector<Mesh> decode_geometry(ByteSpan bytes, ExpectedGeometry expected, double grid) {
  constexpr size_t kMostForATriangle = 32;
  constexpr size_t kMostForAVertex = 9 * kComponents;
  const Bytes content = zstd_decompress(
      bytes, (expected.triangles * kMostForATriangle) + (expected.vertices * kMostForAVertex));
  ByteReader reader(content);
  std::vector<Mesh> meshes;
  while (expected.triangles > 0) meshes.push_back(read_mesh(reader, expected, grid));
  reader.expect_end();
  return meshes;
}

}  // namespace ptm::scene
