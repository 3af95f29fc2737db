#include "lib/verify/compare_meshes.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "lib/base/error.h"
#include "lib/verify/matching.h"
#include "lib/verify/sheets.h"

namespace ptm {
namespace {

struct Entry {
  const Mesh* mesh;
  const Triangle* triangle;

  [[nodiscard]] const Vertex& corner(size_t i) const { return mesh->vertices[(*triangle)[i % 3]]; }
  [[nodiscard]] std::array<Vertex, 3> corners_from(size_t i) const {
    return {corner(i), corner(i + 1), corner(i + 2)};
  }
  [[nodiscard]] glm::dvec3 centre() const {
    return (glm::dvec3(corner(0).position) + glm::dvec3(corner(1).position) +
            glm::dvec3(corner(2).position)) /
           3.0;
  }
};

std::vector<Entry> entries_of(const std::vector<Mesh>& meshes) {
  std::vector<Entry> entries;
  entries.reserve(triangle_count(meshes));
  for (const Mesh& mesh : meshes) {
    for (const Triangle& triangle : mesh.triangles) entries.push_back({&mesh, &triangle});
  }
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

std::vector<glm::dvec3> centres_of(std::span<const Entry> entries) {
  std::vector<glm::dvec3> centres;
  centres.reserve(entries.size());
  for (const Entry& entry : entries) centres.push_back(entry.centre());
  return centres;
}

bool agree(const Vertex& a, const Vertex& b, double reach, float uv_step) {
  // A normal that is nearly its triangle's becomes that, and a stretched shape stretches the rest.
  constexpr float kNormalStep = 0.1F;
  return glm::distance(a.position, b.position) <= reach &&
         within(a.normal, b.normal, kNormalStep) && within(a.uv[0], b.uv[0], uv_step) &&
         within(a.uv[1], b.uv[1], uv_step) && within(a.color, b.color, kColorStep);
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
                    const pmesh::Precision& precision, const glm::dvec3& origin,
                    SheetCheck* sheets) {
  compare_triangle_counts(triangle_count(source), triangle_count(decoded));
  std::map<const Mesh*, float> uv_steps;
  for (const Mesh& mesh : decoded)
    uv_steps[&mesh] =
        std::ldexp(1.0F, -pmesh::uv_bits_that_fit(mesh, precision.uv_bits[mesh.material]));
  // A shape's grid is turned with it, and its place is rounded to floats.
  const Box bounds = bounds_of(source);
  const double reach = (*precision.grid * std::sqrt(3) / 2) +
                       (0x1p-22 * glm::length(glm::max(-bounds.min, bounds.max)));
  const std::vector<Entry> wanted = entries_of(source);
  const std::vector<Entry> had = entries_of(decoded);
  const auto corners_agree = [&](uint32_t own, uint32_t other) {
    const Entry& a = wanted[own / 3];
    const Entry& b = had[other / 3];
    const float uv_step = uv_steps.at(b.mesh);
    const Vertex& from = a.corner(own % 3);
    std::optional<Vertex> to = b.corner(other % 3);
    if (sheets != nullptr)
      to = sheets->restored(a.mesh->material, from, b.mesh->material, *to, uv_step);
    return (sheets != nullptr || a.mesh->material == b.mesh->material) && to &&
           a.mesh->attributes == b.mesh->attributes && agree(from, *to, reach, uv_step);
  };
  const auto note = [&](uint32_t own, uint32_t other) {
    const Entry& a = wanted[own / 3];
    const Entry& b = had[other / 3];
    if (sheets != nullptr &&
        !sheets->note(b.mesh->material, a.corners_from(own % 3), b.corners_from(other % 3)))
      throw_different_triangle(origin + glm::dvec3(a.corner(0).position));
  };
  if (const auto missing =
          unmatched_triangle(centres_of(wanted), centres_of(had), reach, corners_agree, note))
    throw_different_triangle(origin + glm::dvec3(wanted[*missing].corner(0).position));
}

}  // namespace ptm
