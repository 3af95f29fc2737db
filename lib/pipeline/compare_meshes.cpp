#include "lib/pipeline/compare_meshes.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "lib/base/error.h"

namespace ptm {
namespace {

struct Entry {
  using Key = std::array<int32_t, 10>;

  Key key;  ///< The material, and the corners on the grid.
  const Mesh* mesh;
  const Triangle* triangle;

  [[nodiscard]] const Vertex& corner(size_t i) const { return mesh->vertices[(*triangle)[i]]; }
};

std::vector<Entry> sorted_triangles(const std::vector<Mesh>& meshes, double grid) {
  std::vector<Entry> entries;
  entries.reserve(triangle_count(meshes));
  for (const Mesh& mesh : meshes) {
    for (const Triangle& triangle : mesh.triangles) {
      Entry& entry =
          entries.emplace_back(Entry{{static_cast<int32_t>(mesh.material)}, &mesh, &triangle});
      for (size_t i = 0; i < 9; ++i) {
        entry.key[1 + i] = static_cast<int32_t>(
            std::llround(entry.corner(i / 3).position[static_cast<int>(i % 3)] / grid));
      }
    }
  }
  std::ranges::stable_sort(entries, {}, &Entry::key);
  return entries;
}

template <class Vector>
bool within(const Vector& source, const Vector& decoded, float step) {
  for (int i = 0; i < Vector::length(); ++i) {
    const float float_rounding = (std::abs(source[i]) + step) * 0x1p-22F;
    if (std::abs(source[i] - decoded[i]) > (step / 2) + float_rounding) return false;
  }
  return true;
}

bool attributes_agree(const Entry& source, const Entry& decoded,
                      const scene::Precision& precision) {
  // The octahedron stretches a step to at most about 4.3 times its length.
  constexpr float kNormalStep = 4.5F / scene::kNormalLimit;
  const float uv_step = std::ldexp(1.0F, -precision.uv_bits[source.mesh->material]);
  if (source.mesh->attributes != decoded.mesh->attributes) return false;
  for (size_t i = 0; i < 3; ++i) {
    const Vertex& a = source.corner(i);
    const Vertex& b = decoded.corner(i);
    if ((source.mesh->attributes.normals && !within(a.normal, b.normal, kNormalStep)) ||
        !within(a.uv[0], b.uv[0], uv_step) || !within(a.uv[1], b.uv[1], uv_step) ||
        !within(a.color, b.color, 1.0F / scene::kColorLimit)) {
      return false;
    }
  }
  return true;
}

}  // namespace

void compare_materials(std::span<const Material> source, size_t source_textures,
                       std::span<const Material> decoded, size_t decoded_textures) {
  if (source.size() != decoded.size() || source_textures != decoded_textures) {
    throw Error(
        fmt::format("differs from its source: it has {} materials and {} textures, not {} and {}",
                    decoded.size(), decoded_textures, source.size(), source_textures));
  }
  const auto different = std::ranges::mismatch(source, decoded).in1;
  if (different != source.end())
    throw Error(fmt::format("differs from its source in material '{}'", different->name));
}

void compare_triangle_counts(size_t source, size_t decoded) {
  if (source != decoded)
    throw Error(
        fmt::format("differs from its source: it has {} triangles, not {}", decoded, source));
}

void throw_different_triangle(const glm::dvec3& corner) {
  throw Error(
      fmt::format("differs from its source at the triangle with a corner at {:.4f},{:.4f},{:.4f}",
                  corner.x, corner.y, corner.z));
}

void compare_meshes(const std::vector<Mesh>& source, const std::vector<Mesh>& decoded,
                    const scene::Precision& precision, const glm::dvec3& origin) {
  compare_triangle_counts(triangle_count(source), triangle_count(decoded));
  std::vector<Entry> unmatched = sorted_triangles(decoded, precision.grid);
  auto next = unmatched.begin();
  for (const Entry& wanted : sorted_triangles(source, precision.grid)) {
    auto match = next;
    while (match != unmatched.end() && match->key == wanted.key &&
           !attributes_agree(wanted, *match, precision))
      ++match;
    if (match == unmatched.end() || match->key != wanted.key)
      throw_different_triangle(origin + glm::dvec3(wanted.corner(0).position));
    std::swap(*next++, *match);
  }
}

}  // namespace ptm
