#include "lib/build/clustering.h"

#include <algorithm>
#include <glm/matrix.hpp>

namespace ptm {
namespace {

Vertex halfway(const Vertex& a, const Vertex& b) {
  return {(a.position + b.position) / 2.0F,
          (a.normal + b.normal) / 2.0F,
          {(a.uv[0] + b.uv[0]) / 2.0F, (a.uv[1] + b.uv[1]) / 2.0F},
          (a.color + b.color) / 2.0F};
}

/// Off the round coordinates at which walls tend to stand.
constexpr double kVoxelShift = 0.37;

}  // namespace

uint64_t Clustering::voxel_at(const glm::vec3& point) const {
  constexpr uint64_t kMask = (1 << 21) - 1;
  uint64_t key = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const auto place = static_cast<int64_t>(std::floor((point[axis] / step_) + kVoxelShift));
    key = (key << 21) | (static_cast<uint64_t>(place) & kMask);
  }
  return key;
}

bool Clustering::is_occupied(const glm::vec3& point) const {
  const auto found = first_in_voxel_.find(voxel_at(point));
  return found != first_in_voxel_.end() && !clusters_[found->second].is_rim;
}

uint32_t Clustering::cluster_of(const Vertex& vertex, bool is_rim) {
  constexpr float kLeastCosine = -0.3F;
  const float length = glm::length(vertex.normal);
  const auto added = static_cast<uint32_t>(clusters_.size());
  uint32_t* link =
      &first_in_voxel_.try_emplace(voxel_at(vertex.position), UINT32_MAX).first->second;
  for (; *link != UINT32_MAX; link = &clusters_[*link].next) {
    if (glm::dot(clusters_[*link].facing, vertex.normal) >= kLeastCosine * length) return *link;
  }
  *link = added;
  const glm::dvec3 voxel = glm::floor((glm::dvec3(vertex.position) / step_) + kVoxelShift);
  clusters_.push_back(
      {(voxel - kVoxelShift) * step_, length > 0 ? vertex.normal / length : vertex.normal, is_rim});
  return added;
}

void Clustering::add(uint32_t material, const std::array<Vertex, 3>& corners) {
  for (const Vertex& corner : corners) bounds_.add(corner.position);
  add_in_parts(material, corners, false);
}

void Clustering::add_rim(uint32_t material, const std::array<Vertex, 3>& corners) {
  add_in_parts(material, corners, true);
}

/// Whether an edge is halved depends on nothing else, so both its triangles agree.
void Clustering::add_in_parts(uint32_t material, std::array<Vertex, 3> corners, bool is_rim) {
  Box box;
  std::array<float, 3> lengths{};
  for (size_t i = 0; i < 3; ++i) {
    box.add(corners[i].position);
    lengths[i] = glm::distance(corners[i].position, corners[(i + 1) % 3].position);
  }
  if (is_rim && !box.meets(bounds_.grown(static_cast<float>(step_)))) return;
  const auto* longest = std::ranges::max_element(lengths);
  if (*longest <= step_) return add_small(material, corners, is_rim);
  std::ranges::rotate(corners, corners.begin() + (longest - lengths.begin()));
  const Vertex middle = halfway(corners[0], corners[1]);
  add_in_parts(material, {corners[0], middle, corners[2]}, is_rim);
  add_in_parts(material, {middle, corners[1], corners[2]}, is_rim);
}

void Clustering::add_small(uint32_t material, const std::array<Vertex, 3>& corners, bool is_rim) {
  constexpr float kLeastAlpha = 0.4F;
  if (is_rim && std::ranges::none_of(
                    corners, [&](const Vertex& corner) { return is_occupied(corner.position); }))
    return;
  const glm::vec4 colour = swatches_.colour_of(material, corners);
  if (colour.a < kLeastAlpha) return;
  const glm::dvec3 cross = glm::cross(glm::dvec3(corners[1].position - corners[0].position),
                                      glm::dvec3(corners[2].position - corners[0].position));
  const double area = std::max(glm::length(cross), step_ * step_ * 1e-12);
  const glm::dmat3 plane = glm::outerProduct(cross / area, cross);
  Triangle triangle{};
  for (size_t i = 0; i < 3; ++i) {
    triangle[i] = cluster_of(corners[i], is_rim);
    Cluster& cluster = clusters_[triangle[i]];
    const glm::dvec3 place = glm::dvec3(corners[i].position) - cluster.corner;
    cluster.area += area;
    cluster.places += area * place;
    cluster.colours += area * glm::dvec3(colour);
    cluster.planes += plane;
    cluster.offsets += plane * place;
  }
  if (triangle[0] == triangle[1] || triangle[1] == triangle[2] || triangle[2] == triangle[0])
    return;
  std::ranges::rotate(triangle, std::ranges::min_element(triangle));
  triangles_.push_back(triangle);
}

Mesh Clustering::mesh() const {
  // Towards the mean, where the planes leave it open.
  constexpr double kPull = 0.05;
  Mesh all{.attributes = {.colors = true}};
  for (const Cluster& cluster : clusters_) {
    const glm::dvec3 best = glm::inverse((cluster.planes / cluster.area) + glm::dmat3(kPull)) *
                            (cluster.offsets + (kPull * cluster.places)) / cluster.area;
    all.vertices.push_back({.position = cluster.corner + glm::clamp(best, 0.0, step_),
                            .color = glm::vec4(cluster.colours / cluster.area, 1)});
  }
  std::vector<Triangle> triangles = triangles_;
  std::ranges::sort(triangles);
  triangles.erase(std::unique(triangles.begin(), triangles.end()), triangles.end());
  return submesh(all, triangles);
}

}  // namespace ptm
