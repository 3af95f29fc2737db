#include "lib/asset/repeats.h"

#include <algorithm>
#include <cstring>
#include <glm/matrix.hpp>
#include <map>
#include <numeric>

#include "formats/common/hash.h"

namespace ptm {
namespace {

/// A place takes about as many bytes as this many triangles.
constexpr size_t kLeastRepeatedTriangles = 6;

/// For each mesh, the first that equals it.
std::vector<uint32_t> first_equals(const std::vector<Mesh>& meshes) {
  std::map<uint64_t, uint32_t> by_hash;
  std::vector<uint32_t> firsts(meshes.size());
  for (uint32_t i = 0; i < meshes.size(); ++i) {
    const uint64_t hash = hash64(bytes_of(meshes[i].vertices),
                                 hash64(bytes_of(meshes[i].triangles), meshes[i].material));
    const uint32_t first = by_hash.try_emplace(hash, i).first->second;
    firsts[i] = first == i || meshes[first] == meshes[i] ? first : i;
  }
  return firsts;
}

/// For each instance, the number that flatten() gives its first triangle.
std::vector<uint32_t> first_triangles(const Scene& scene) {
  std::vector<uint32_t> order(scene.instances.size());
  std::iota(order.begin(), order.end(), 0U);
  const auto mesh_of = [&](uint32_t i) -> const Mesh& {
    return scene.meshes[scene.instances[i].mesh];
  };
  std::ranges::stable_sort(
      order, {}, [&](uint32_t i) { return std::pair(mesh_of(i).material, mesh_of(i).attributes); });
  std::vector<uint32_t> firsts(order.size());
  size_t count = 0;
  for (const uint32_t i : order) {
    firsts[i] = static_cast<uint32_t>(count);
    count += mesh_of(i).triangles.size();
  }
  return firsts;
}

/// Squashing a shape stretches the rounding of its normals.
bool keeps_proportions(const glm::dmat3& linear) {
  constexpr double kMostDistortion = 10;
  return distortion_of(linear) <= kMostDistortion;
}

}  // namespace

double stretch_of(const glm::dmat3& linear) {
  const glm::dmat3 gram = glm::transpose(linear) * linear;
  double most = 0;
  for (int i = 0; i < 3; ++i) most = std::max(most, glm::dot(glm::abs(gram[i]), glm::dvec3(1)));
  return std::sqrt(most);
}

double distortion_of(const glm::dmat3& linear) {
  if (!std::isnormal(glm::determinant(linear))) return INFINITY;
  return stretch_of(linear) * stretch_of(glm::inverse(linear));
}

std::vector<Repeat> repeats_of(const Scene& scene) {
  const std::vector<uint32_t> equals = first_equals(scene.meshes);
  std::map<uint32_t, std::vector<uint32_t>> instances_of;
  for (uint32_t i = 0; i < scene.instances.size(); ++i) {
    if (keeps_proportions(scene.instances[i].transform))
      instances_of[equals[scene.instances[i].mesh]].push_back(i);
  }
  const std::vector<uint32_t> firsts = first_triangles(scene);
  std::vector<Repeat> repeats;
  std::map<std::vector<double>, size_t> by_places;
  for (const auto& [mesh, instances] : instances_of) {
    if (instances.size() < 2) continue;
    std::vector<double> places;
    for (const uint32_t i : instances) {
      const double* numbers = &scene.instances[i].transform[0][0];
      places.insert(places.end(), numbers, numbers + (sizeof(glm::dmat4) / sizeof(double)));
    }
    const auto [entry, added] = by_places.try_emplace(std::move(places), repeats.size());
    Repeat& repeat = added ? repeats.emplace_back() : repeats[entry->second];
    repeat.meshes.push_back(scene.meshes[mesh]);
    repeat.copies.resize(instances.size());
    for (size_t k = 0; k < instances.size(); ++k) {
      Repeat::Copy& copy = repeat.copies[k];
      copy.transform = scene.instances[instances[k]].transform;
      copy.transform[3] -= glm::dvec4(scene.origin, 0);
      for (uint32_t t = 0; t < scene.meshes[mesh].triangles.size(); ++t)
        copy.triangles.push_back(firsts[instances[k]] + t);
    }
  }
  std::erase_if(repeats, [](const Repeat& repeat) {
    return triangle_count(repeat.meshes) < kLeastRepeatedTriangles;
  });
  if (repeats.size() > kMaxShapes) repeats.resize(kMaxShapes);
  return repeats;
}

}  // namespace ptm
