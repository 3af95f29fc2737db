#include "lib/simplify/costs.h"

#include <algorithm>
#include <map>
#include <optional>

namespace ptm {
namespace {

using pmesh::Channel;
using pmesh::next_corner;
using pmesh::previous_corner;

// Moving a surface by this share of the model's size shows about as much as:
constexpr float kNormalTurn = 0.008F;  // turning its normal by a radian,
constexpr float kAreaChange = 0.014F;  // losing or gaining as much area,
constexpr float kColorChange = 0.03F;  // turning it from black to white,
constexpr float kLostPart = 0.03F;     // or dropping it.
// An edge that moves sideways shows as much as a strip of surface of this share in width.
constexpr float kBorderWidth = 0.02F;
constexpr float kSeamWidth = 0.001F;
/// A texture that slides along the surface leaves the outline as it is.
constexpr float kSlideWeight = 0.25F;

template <class Number>
Number squared(Number x) {
  return x * x;
}

template <class Vector>
float squared_length(const Vector& v) {
  return glm::dot(v, v);
}

/// How a point's shares of a triangle's two other corners grow with its offset from the centre.
struct Gradients {
  explicit Gradients(const Neighbourhood::Face& face) {
    const glm::vec3 normal = face.normal / face.area / face.area;
    to_a = glm::cross(face.b, normal);
    to_b = glm::cross(normal, face.a);
  }

  /// Of a linear value that changes by `change` at `offset`, and by the others at those corners.
  template <class Vector>
  [[nodiscard]] float cost(float scale, const glm::vec3& offset, const Vector& along_a,
                           const Vector& along_b, const Vector& change) const {
    const float share_a = glm::dot(to_a, offset);
    const float share_b = glm::dot(to_b, offset);
    // The triangle grows this many times, and its error at the old centre is that much less.
    const float growth = std::max(1.0F, 1 - share_a - share_b);
    return scale * squared_length((along_a * share_a) + (along_b * share_b) - change) / growth;
  }

  glm::vec3 to_a{0};
  glm::vec3 to_b{0};
};

struct Areas {
  double surface = 0;
  std::array<double, kUvSets> uv{};
};

std::map<uint32_t, Areas> areas_by_material(const pmesh::Surface& surface,
                                            const pmesh::Layout& layout) {
  std::map<uint32_t, Areas> by_material;
  for (uint32_t triangle = 0; triangle < surface.triangle_count(); ++triangle) {
    const pmesh::Group& group = layout.groups[surface.group_of[triangle]];
    Areas& areas = by_material[group.material];
    areas.surface += glm::length(surface.area_normal(triangle));
    for (size_t set = 0; set < group.attributes.uv_sets; ++set) {
      const pmesh::Value* uv = &surface.values[pmesh::kUv0 + set][size_t{3} * triangle];
      const glm::dvec2 a = uv[1] - uv[0];
      const glm::dvec2 b = uv[2] - uv[0];
      areas.uv[set] += std::abs((a.x * b.y) - (a.y * b.x));
    }
  }
  return by_material;
}

}  // namespace

CollapseCosts::CollapseCosts(const pmesh::Surface& surface, const pmesh::Layout& layout,
                             const Usage& usage)
    : surface_(surface),
      layout_(layout),
      usage_(usage),
      channels_(layout.channels()),
      size_(std::max({1.0F, usage.size, glm::length(glm::vec3(layout.extent))})) {
  // Tangents follow from the UVs and normals, and the poses stand for the records.
  std::erase_if(channels_, [](Channel channel) { return channel >= pmesh::kTangent; });
  const std::map<uint32_t, Areas> by_material = areas_by_material(surface, layout);
  for (const pmesh::Group& group : layout.groups) {
    Scales& scales = scales_.emplace_back();
    const Gloss gloss = gloss_of(scales_.size() - 1);
    // The sum of a unit normal's components is 1.5 on average.
    scales[pmesh::kNormal] = gloss.normals * squared(size_ * kNormalTurn * 1.5F /
                                                     static_cast<float>(layout.normal_length()));
    scales[pmesh::kColor] =
        squared(size_ * kColorChange / static_cast<float>(layout.color_limit()));
    // A step of UV is worth the distance that it spans on average. A palette has no area, though.
    const Areas& areas = by_material.at(group.material);
    const double most = squared(std::ldexp(4.0 * size_, -group.uv_bits));
    for (size_t set = 0; set < kUvSets; ++set)
      scales[pmesh::kUv0 + set] =
          gloss.uvs *
          static_cast<float>(std::min(most, areas.surface / std::max(areas.uv[set], 1.0)));
  }
}

void CollapseCosts::add_surface(const Neighbourhood& around, std::span<CollapseCost> costs) const {
  struct Facet {
    glm::vec3 normal;
    float shows;  ///< 0 unless it is shaded by its plane.
  };
  thread_local std::array<Facet, pmesh::kMaxStar> facets;
  for (uint32_t f = 0; f < around.faces.size(); ++f) {
    const Face& face = around.faces[f];
    facets[f] = {face.normal / std::max(face.area, 1.0F),
                 face.area == 0 || layout_.groups[group_of(face)].has(pmesh::kNormal)
                     ? 0.0F
                     : gloss_of(group_of(face)).normals};
  }
  for (uint32_t e = 0; e < costs.size(); ++e) {
    const glm::vec3 offset = around.edges[e].offset;
    float lift = 0;
    float turn = 0;  // The area times the squared change of the unit normal.
    float shrinkage = 0;
    for (uint32_t f = 0; f < around.faces.size(); ++f) {
      const Face& face = around.faces[f];
      const glm::vec3 turned = face.normal_from(offset);
      const float area = glm::length(turned);
      lift += face.area * squared(glm::dot(facets[f].normal, offset));
      turn += facets[f].shows * 2 * (area - glm::dot(turned, facets[f].normal));
      shrinkage += face.area - area;
    }
    costs[e] = {lift + (squared(size_ * kNormalTurn) * std::max(turn, 0.0F)) +
                    (squared(size_ * kAreaChange) * std::abs(shrinkage)),
                lift};
  }
}

/// How wide a strip of surface shows as much as this edge, when it moves sideways.
float CollapseCosts::outline_weight(const Edge& edge) const {
  if (edge.other == nullptr) return kBorderWidth;
  if (edge.branches) return kSeamWidth;
  const Face& a = *edge.one;
  const Face& b = *edge.other;
  // A sharp fold is the border of a thin sheet.
  const float winding = (a.from == edge.vertex) != (b.from == edge.vertex) ? 1 : -1;
  if (winding * glm::dot(a.normal, b.normal) < -0.9F * a.area * b.area) return kBorderWidth;
  if (layout_.groups[group_of(a)].material != layout_.groups[group_of(b)].material)
    return kBorderWidth;
  for (const Channel channel : channels_) {
    const std::vector<pmesh::Value>& values = surface_.values[channel];
    if (channel != pmesh::kNormal &&
        (values[a.corner] != values[b.corner] ||
         values[a.corner_at(edge.vertex)] != values[b.corner_at(edge.vertex)]))
      return kSeamWidth;
  }
  return 0;
}

void CollapseCosts::add_outlines(const Neighbourhood& around, std::span<CollapseCost> costs) const {
  for (const Edge& outline : around.edges) {
    const float weight = outline_weight(outline) * size_ * static_cast<float>(outline.faces);
    if (weight == 0) continue;
    const float length = std::max(1.0F, glm::length(outline.offset));
    for (uint32_t e = 0; e < costs.size(); ++e)
      costs[e].total +=
          weight * squared_length(glm::cross(outline.offset, around.edges[e].offset)) / length;
  }
}

/// Each triangle's attribute is a linear function of position. This compares the value that it
/// gives at the parent with the value that the corner will have there (Hoppe, 1999).
void CollapseCosts::add_channel(const Neighbourhood& around, Channel channel,
                                std::span<CollapseCost> costs) const {
  const std::vector<pmesh::Value>& values = surface_.values[channel];
  const Face& first = around.faces[0];
  const bool smooth = std::ranges::all_of(around.faces, [&](const Face& face) {
    return values[face.corner] == values[first.corner] && group_of(face) == group_of(first);
  });
  // Away from seams, all corners get the same value, which saves most of the work.
  thread_local std::array<std::optional<glm::vec4>, size_t{2} * pmesh::kMaxStar> storage;
  const std::span common_changes(storage.data(), costs.size());
  for (uint32_t e = 0; e < costs.size(); ++e) {
    const Edge& edge = around.edges[e];
    common_changes[e].reset();
    if (!smooth || edge.faces != 2 || edge.other == nullptr) continue;
    const pmesh::Value& value = values[edge.one->corner_at(edge.vertex)];
    if (value == values[edge.other->corner_at(edge.vertex)])
      common_changes[e] = value - values[first.corner];
  }
  const float weight = channel == pmesh::kUv0 || channel == pmesh::kUv1 ? kSlideWeight : 1;
  for (const Face& face : around.faces) {
    if (!layout_.groups[group_of(face)].has(channel) || face.area == 0) continue;
    const pmesh::Value& own = values[face.corner];
    const glm::vec4 along_a = values[next_corner(face.corner)] - own;
    const glm::vec4 along_b = values[previous_corner(face.corner)] - own;
    const Gradients gradients(face);
    const float scale = scales_[group_of(face)][channel] * face.area;
    for (uint32_t e = 0; e < costs.size(); ++e) {
      const Edge& edge = around.edges[e];
      if (face.has(edge.vertex)) continue;
      const glm::vec4 change =
          common_changes[e]
              ? *common_changes[e]
              : glm::vec4(around.value_after(surface_, layout_, channel, face, edge.vertex) - own);
      const float cost = gradients.cost(scale, edge.offset, along_a, along_b, change);
      costs[e].total += weight * cost;
      if (channel == pmesh::kUv0) costs[e].deviation += cost;
      if (channel == pmesh::kNormal || channel == pmesh::kColor) costs[e].shading += cost;
    }
  }
}

/// Likewise for where the surface is in a pose.
void CollapseCosts::add_pose(const Neighbourhood& around, std::span<const glm::vec3> shifts,
                             std::span<CollapseCost> costs) const {
  const glm::vec3& own = shifts[around.centre];
  for (const Face& face : around.faces) {
    if (face.area == 0) continue;
    const Gradients gradients(face);
    const float scale = face.area / static_cast<float>(usage_.poses.size());
    for (uint32_t e = 0; e < costs.size(); ++e) {
      const Edge& edge = around.edges[e];
      if (face.has(edge.vertex)) continue;
      costs[e].total += gradients.cost(scale, edge.offset, shifts[face.from] - own,
                                       shifts[face.to] - own, shifts[edge.vertex] - own);
    }
  }
}

/// A picture's error grows more slowly than the square of a distance, so area counts for more.
float CollapseCosts::area_factor(float area) const { return std::sqrt(std::sqrt(area) / size_); }

[[gnu::flatten]] void CollapseCosts::evaluate(const Neighbourhood& around,
                                              std::span<CollapseCost> costs) const {
  add_surface(around, costs);
  add_outlines(around, costs);
  for (const Channel channel : channels_) add_channel(around, channel, costs);
  for (const std::vector<glm::vec3>& shifts : usage_.poses) add_pose(around, shifts, costs);
  float area = 1;
  for (const Face& face : around.faces) area += face.area;
  const float factor = area_factor(area) * weight_of(around.faces[0].corner / 3);
  for (uint32_t e = 0; e < costs.size(); ++e) {
    costs[e].deviation /= area;
    costs[e].shading /= area;
    // Among collapses that cost nothing, short edges leave the best triangles.
    const float tie_break = 1e-5F * squared(squared_length(around.edges[e].offset));
    costs[e].total = (costs[e].total + tie_break) * factor;
  }
}

CollapseCost CollapseCosts::of_dropping(const Part& part, uint32_t triangle) const {
  const float deviation = squared(std::min(part.bounds.diagonal() / 2, kLostPart * size_));
  const auto area = static_cast<float>(part.area);
  // A triangle of a patch costs more bytes than one of a split, so parts are first made small.
  constexpr float kTriangles = 8;
  return {kTriangles * static_cast<float>(part.shown_area) * deviation * area_factor(area) /
              static_cast<float>(part.triangles) * weight_of(triangle),
          deviation};
}

}  // namespace ptm
