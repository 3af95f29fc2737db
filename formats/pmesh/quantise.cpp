#include "formats/pmesh/quantise.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <glm/gtc/bitfield.hpp>
#include <map>
#include <tuple>

#include "formats/common/error.h"
#include "formats/common/pages.h"
#include "formats/common/srgb.h"

namespace ptm::pmesh {
namespace {

glm::vec4 scaled_color(glm::vec4 color, const Layout& layout) {
  for (int i = 0; i < 3 && layout.color_scale == ColorScale::srgb_8_bits; ++i)
    color[i] = srgb_from_linear(color[i]);
  return color * static_cast<float>(layout.color_limit());
}

bool colors_are_whole(std::span<const Mesh> meshes, const Layout& layout) {
  // Text formats print a byte's share with three decimals or more.
  constexpr float kPrintedError = 0.13F;
  return std::ranges::all_of(meshes, [&](const Mesh& mesh) {
    return !mesh.attributes.colors || std::ranges::all_of(mesh.vertices, [&](const Vertex& vertex) {
      const glm::vec4 scaled = scaled_color(vertex.color, layout);
      return glm::all(
          glm::lessThan(glm::abs(scaled - glm::round(scaled)), glm::vec4(kPrintedError)));
    });
  });
}

Layout layout_for(const std::vector<Mesh>& meshes, const Precision& precision) {
  const Box box = bounds_of(meshes);
  const glm::dvec3 size = glm::dvec3(box.max) - glm::dvec3(box.min);
  const double step = std::max({size.x, size.y, size.z}) / ((1 << precision.position_bits) - 1);
  // Rounded up, so that the far side stays within the bits.
  Layout layout{.corner = box.min,
                .step = std::nextafter(static_cast<float>(step), HUGE_VALF),
                .normal_bits = precision.normal_bits};
  if (precision.grid) {
    layout.step = static_cast<float>(*precision.grid);
    layout.corner = glm::floor(box.min / layout.step) * layout.step;
  }
  layout.extent = layout.code_of(box.max);
  for (const ColorScale scale :
       {ColorScale::srgb_8_bits, ColorScale::linear_8_bits, ColorScale::linear_12_bits}) {
    layout.color_scale = scale;
    if (colors_are_whole(meshes, layout)) break;
  }
  return layout;
}

Value normal_code(const glm::vec3& normal, int32_t length) {
  const glm::vec3 scaled =
      normal *
      (static_cast<float>(length) / (std::abs(normal.x) + std::abs(normal.y) + std::abs(normal.z)));
  Value code(glm::vec4(glm::round(scaled), 0));
  // The component that was rounded furthest the wrong way makes up the sum.
  const int32_t excess = std::abs(code.x) + std::abs(code.y) + std::abs(code.z) - length;
  const glm::vec3 over =
      (glm::abs(glm::vec3(code)) - glm::abs(scaled)) * static_cast<float>(excess);
  const int axis = over.x >= std::max(over.y, over.z) ? 0 : over.y >= over.z ? 1 : 2;
  code[axis] -= scaled[axis] < 0 ? -excess : excess;
  return code;
}

Value value_of(const Mesh& mesh, const Extras& extras, uint32_t index, Channel channel,
               const Group& group, const Layout& layout) {
  if (!group.has(channel)) return {};
  if (channel == kRecord) return Value(glm::ivec4(extras.records[index], 0, 0, 0));
  if (channel == kTangent) {
    Value code = normal_code(extras.tangents[index], layout.length_in(kTangent));
    code.w = extras.tangents[index].w < 0 ? 1 : 0;
    return code;
  }
  const Vertex& vertex = mesh.vertices[index];
  if (channel == kNormal) return normal_code(vertex.normal, layout.normal_length());
  if (channel == kColor) return Value(glm::round(scaled_color(vertex.color, layout)));
  return Value(
      glm::round(glm::dvec4(vertex.uv[channel - kUv0], 0, 0) * std::ldexp(1.0, group.uv_bits)));
}

const Extras& extras_of(std::span<const Extras> extras, size_t mesh) {
  static const Extras none;
  return extras.empty() ? none : extras[mesh];
}

/// Puts the vertices of all meshes, one after another, in an order along a space-filling curve.
class Welder {
 public:
  Welder(std::span<const Mesh> meshes, std::span<const Extras> extras, const Layout& layout) {
    const auto spare_bits = std::max(0, static_cast<int>(std::bit_width(static_cast<uint32_t>(
                                            layout.extent.x | layout.extent.y | layout.extent.z))) -
                                            16);
    for (size_t number = 0; const Mesh& mesh : meshes) {
      const size_t first = points_.size();
      const std::vector<uint32_t>& keys = extras_of(extras, number++).weld_keys;
      for (const Vertex& vertex : mesh.vertices) {
        const glm::ivec3 cell = layout.code_of(vertex.position);
        const glm::u16vec3 rough = cell >> spare_bits;
        points_.push_back({glm::bitfieldInterleave(rough.x, rough.y, rough.z), cell,
                           keys.empty() ? 0 : keys[points_.size() - first], vertex.position,
                           static_cast<uint32_t>(points_.size())});
      }
      for (const Triangle& triangle : mesh.triangles) {
        for (size_t i = 0; i < 3; ++i) {
          Point& point = points_[first + triangle[i]];
          point.crowded |= point.cell == points_[first + triangle[(i + 1) % 3]].cell;
        }
      }
    }
    std::ranges::sort(points_, {}, [](const Point& p) {
      return std::tie(p.order, p.cell.x, p.cell.y, p.cell.z, p.key, p.exact.x, p.exact.y,
                      p.exact.z);
    });
  }

  /// Returns the position that each vertex got.
  std::vector<uint32_t> weld(std::vector<glm::ivec3>& positions) const {
    std::vector<uint32_t> welded(points_.size());
    for (auto begin = points_.begin(); begin != points_.end();) {
      const auto end = std::find_if(begin, points_.end(), [&](const Point& p) {
        return p.cell != begin->cell || p.key != begin->key;
      });
      const bool crowded = std::any_of(begin, end, [](const Point& p) { return p.crowded; });
      for (auto point = begin; point != end; ++point) {
        if (point == begin || (crowded && point->exact != point[-1].exact))
          positions.push_back(point->cell);
        welded[point->source] = static_cast<uint32_t>(positions.size() - 1);
      }
      begin = end;
    }
    return welded;
  }

 private:
  struct Point {
    uint64_t order;
    glm::ivec3 cell;
    uint32_t key;
    glm::vec3 exact;
    uint32_t source;
    bool crowded = false;  ///< Another corner of one of its triangles is in the same cell.
  };

  std::vector<Point> points_;
};

struct Face {
  Triangle vertices;
  uint32_t group;
  uint32_t mesh;
  uint32_t source;  ///< Its number through all the meshes.
  const Triangle* corners;
};

bool is_faceted(const Face& face, const Mesh& mesh, const Quantised& result) {
  const auto normal_at = [&](size_t i) { return mesh.vertices[(*face.corners)[i]].normal; };
  const glm::vec3 normal = normal_at(0);
  if (normal != normal_at(1) || normal != normal_at(2)) return false;
  const std::vector<glm::ivec3>& positions = result.surface.positions;
  const auto [a, b, c] = face.vertices;
  const glm::dvec3 plane =
      glm::cross(glm::dvec3(positions[b] - positions[a]), glm::dvec3(positions[c] - positions[a]));
  return glm::length(glm::cross(plane, glm::dvec3(normal))) <
         facet_tolerance(result.layout.normal_bits) * glm::dot(plane, glm::dvec3(normal));
}

std::vector<Face> faces_of(std::span<const Mesh> meshes, std::span<const Extras> extras,
                           const Precision& precision, Quantised& result) {
  std::vector<glm::ivec3>& positions = result.surface.positions;
  const std::vector<uint32_t> welded = Welder(meshes, extras, result.layout).weld(positions);
  std::vector<Face> faces;
  std::map<Group, uint32_t> numbers;
  size_t first = 0;
  for (uint32_t number = 0; number < meshes.size(); ++number) {
    const Mesh& mesh = meshes[number];
    const Extras& more = extras_of(extras, number);
    Group group{mesh.material,
                mesh.attributes,
                false,
                uv_bits_that_fit(mesh, precision.uv_bits[mesh.material]),
                !more.tangents.empty(),
                !more.records.empty()};
    for (const Triangle& triangle : mesh.triangles) {
      Face face{{kNone, kNone, kNone}, 0, number, static_cast<uint32_t>(faces.size()), &triangle};
      for (size_t i = 0; i < 3; ++i) {
        uint32_t vertex = welded[first + triangle[i]];
        if (std::ranges::count(face.vertices, vertex) > 0) {
          positions.push_back(positions[vertex]);
          vertex = static_cast<uint32_t>(positions.size() - 1);
        }
        face.vertices[i] = vertex;
      }
      group.faceted =
          precision.finds_facets && mesh.attributes.normals && is_faceted(face, mesh, result);
      const auto [entry, added] = numbers.try_emplace(group, numbers.size());
      if (added) result.layout.groups.push_back(group);
      face.group = entry->second;
      faces.push_back(face);
    }
    first += mesh.vertices.size();
  }
  std::ranges::stable_sort(faces, {},
                           [](const Face& face) { return std::ranges::min(face.vertices); });
  return faces;
}

}  // namespace

float facet_tolerance(uint8_t normal_bits) {
  constexpr float kAtTenBits = 0.026F;  // 1.5 degrees.
  return std::ldexp(kAtTenBits, 10 - std::max<int>(normal_bits, 9));
}

uint8_t uv_bits_that_fit(const Mesh& mesh, uint8_t bits) {
  float reach = 0;
  for (const Vertex& vertex : mesh.vertices) {
    for (const glm::vec2& uv : vertex.uv) reach = std::max({reach, std::abs(uv.x), std::abs(uv.y)});
  }
  while (bits > 0 && std::ldexp(double{reach}, bits) > kMaxValue) --bits;
  if (double{reach} > kMaxValue) throw_unsupported("a texture coordinate is beyond 2^28");
  return mesh.attributes.uv_sets > 0 ? bits : 0;
}

Quantised quantise(const std::vector<Mesh>& meshes, const Precision& precision,
                   std::span<const Extras> extras) {
  Quantised result{layout_for(meshes, precision)};
  const std::vector<Face> faces = faces_of(meshes, extras, precision, result);
  auto& [layout, surface, sources] = result;
  for (const Face& face : faces) {
    surface.vertex_of.insert(surface.vertex_of.end(), face.vertices.begin(), face.vertices.end());
    surface.group_of.push_back(face.group);
    sources.push_back(face.source);
  }
  for (const Channel channel : layout.channels()) {
    reserve_mapped(surface.values[channel], surface.vertex_of.size());
    for (const Face& face : faces) {
      for (const uint32_t index : *face.corners)
        surface.values[channel].push_back(value_of(meshes[face.mesh], extras_of(extras, face.mesh),
                                                   index, channel, layout.groups[face.group],
                                                   layout));
    }
  }
  return result;
}

}  // namespace ptm::pmesh
