#include "lib/simplify/neighbourhood.h"

#include <algorithm>

namespace ptm {

void Neighbourhood::gather(const ShrinkingMesh& mesh, uint32_t vertex) {
  centre = vertex;
  faces.clear();
  edges.clear();
  const auto offset_of = [&](uint32_t other) {
    return glm::vec3(mesh.surface.positions[other] - mesh.surface.positions[vertex]);
  };
  for (const uint32_t corner : mesh.star(vertex)) {
    Face& face = faces.emplace_back();
    face.corner = corner;
    face.from = mesh.after(corner);
    face.to = mesh.before(corner);
    face.a = offset_of(face.from);
    face.b = offset_of(face.to);
    face.normal = glm::cross(face.a, face.b);
    face.area = glm::length(face.normal);
    add_side(face.from, face.a, face);
    add_side(face.to, face.b, face);
  }
}

void Neighbourhood::add_side(uint32_t vertex, const glm::vec3& offset, const Face& face) {
  Edge* edge = std::ranges::find(edges, vertex, &Edge::vertex);
  if (edge == edges.end()) {
    edges.push_back({vertex, offset, 1, &face, nullptr, false});
    return;
  }
  ++edge->faces;
  const uint32_t tip = face.opposite(vertex);
  if (edge->one->has(tip)) return;
  if (edge->other != nullptr && !edge->other->has(tip)) edge->branches = true;
  if (edge->other == nullptr || (face.from == vertex) != (edge->one->from == vertex))
    edge->other = &face;
}

const pmesh::Value& Neighbourhood::value_after(const pmesh::Surface& surface,
                                               const pmesh::Layout& layout, pmesh::Channel channel,
                                               const Face& face, uint32_t parent) const {
  const std::vector<pmesh::Value>& values = surface.values[channel];
  const pmesh::Group& group = layout.groups[surface.group_of[face.corner / 3]];
  const pmesh::Value* best = &values[face.corner];
  if (!group.has(channel)) return *best;
  float nearest = HUGE_VALF;
  for (const Face& gone : faces) {
    if (!gone.has(parent)) continue;
    const pmesh::Group& other = layout.groups[surface.group_of[gone.corner / 3]];
    const bool is_same_side = values[gone.corner] == values[face.corner];
    // A corner that kept its own joints or morph targets would tear away from the parent.
    if (!is_same_side && (channel != pmesh::kRecord || other.material != group.material)) continue;
    if (!other.has(channel) || other.uv_bits != group.uv_bits) continue;
    // Where a seam ends at the centre, both its sides qualify.
    const glm::vec3 tip = gone.from == parent ? gone.b : gone.a;
    const float distance = glm::distance(tip, face.a) + glm::distance(tip, face.b) +
                           (other.material == group.material && is_same_side ? 0.0F : 1e9F);
    if (distance >= nearest) continue;
    nearest = distance;
    best = &values[gone.corner_at(parent)];
  }
  return *best;
}

}  // namespace ptm
