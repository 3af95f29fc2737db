#pragma once
// A quantised mesh: triangles share positions, and each corner has attributes of its own.

#include <cstring>
#include <glm/ext/vector_int3_sized.hpp>
#include <glm/ext/vector_int4_sized.hpp>

#include "formats/common/mesh.h"
#include "formats/pmesh/records.h"

namespace ptm::pmesh {

inline constexpr uint32_t kNone = UINT32_MAX;
inline constexpr uint8_t kMaxPositionBits = 24;
inline constexpr uint8_t kMinNormalBits = 2;
inline constexpr uint8_t kMaxNormalBits = 16;
inline constexpr uint8_t kMaxUvBits = 24;
/// No attribute's component is further from 0.
inline constexpr int32_t kMaxValue = 1 << 28;

/// A tangent is like a normal, and its fourth component is 1 where it is mirrored. The first
/// component of a record is its place among the surface's.
enum Channel : uint8_t { kNormal, kUv0, kUv1, kColor, kTangent, kRecord };
inline constexpr std::array kChannels = {kNormal, kUv0, kUv1, kColor, kTangent, kRecord};

/// One attribute of one corner. Components that its channel lacks are 0.
struct Value : glm::ivec4 {
  Value() : glm::ivec4(0) {}
  template <class Number>
  explicit Value(const glm::vec<4, Number>& components) : glm::ivec4(components) {}

  /// In one go: GLM's takes a branch for each component.
  bool operator==(const Value& other) const { return std::memcmp(this, &other, sizeof other) == 0; }
};

/// What kind of triangle it is.
struct Group {
  uint32_t material = 0;  ///< In a model of version 2, its part.
  Attributes attributes;
  bool faceted = false;  ///< Its normals are those of its plane, and are not stored.
  uint8_t uv_bits = 0;   ///< UVs are multiples of 2^-bits.
  bool tangents = false;
  bool records = false;

  [[nodiscard]] bool has(Channel channel) const {
    if (channel == kNormal) return attributes.normals && !faceted;
    if (channel >= kTangent) return channel == kTangent ? tangents : records;
    return channel == kColor ? attributes.colors : attributes.uv_sets > channel - kUv0;
  }
  auto operator<=>(const Group&) const = default;
};

enum class ColorScale : uint8_t { linear_12_bits, linear_8_bits, srgb_8_bits };

/// What the whole numbers of a surface mean.
struct Layout {
  glm::vec3 corner{0};  ///< Where position 0 is.
  float step = 1;
  glm::ivec3 extent{0};  ///< The largest position.
  uint8_t normal_bits = 10;
  ColorScale color_scale = ColorScale::linear_12_bits;
  std::vector<Group> groups;
  std::vector<std::vector<Field>> fields;  ///< By part; empty if no group has records.

  /// The sum of a normal's components, without their signs.
  [[nodiscard]] int32_t normal_length() const { return (1 << (normal_bits - 1)) - 1; }
  /// A tangent only turns a map's normals about the vertex's, so it needs two bits fewer.
  [[nodiscard]] int32_t length_in(Channel channel) const {
    return channel == kTangent ? std::max(1, normal_length() >> 2) : normal_length();
  }
  [[nodiscard]] int32_t color_limit() const {
    return color_scale == ColorScale::linear_12_bits ? 4095 : 255;
  }
  [[nodiscard]] glm::vec3 position(const glm::ivec3& code) const {
    return glm::dvec3(corner) + (glm::dvec3(code) * double{step});
  }
  [[nodiscard]] glm::ivec3 code_of(const glm::vec3& point) const {
    return glm::round((glm::dvec3(point) - glm::dvec3(corner)) / double{step});
  }
  [[nodiscard]] Box bounds() const { return {corner, position(extent)}; }
  /// Those that some group has.
  [[nodiscard]] std::vector<Channel> channels() const;
  bool operator==(const Layout&) const = default;
};

/// A vertex is split only while it has no more triangles than this, and a split adds no more.
inline constexpr uint32_t kMaxStar = 64;
inline constexpr uint32_t kMaxPatch = 64;

struct Counts {
  uint32_t vertices = 0;
  uint32_t triangles = 0;

  bool operator==(const Counts&) const = default;
};

/// Triangle t has the corners 3t to 3t + 2, counter-clockwise.
struct Surface {
  std::vector<glm::ivec3> positions;
  std::vector<uint32_t> vertex_of;  ///< By corner.
  std::vector<uint32_t> group_of;   ///< By triangle.
  /// By corner; empty for a channel that no group has.
  std::array<std::vector<Value>, kChannels.size()> values;
  Records records;

  [[nodiscard]] uint32_t triangle_count() const { return static_cast<uint32_t>(group_of.size()); }
  [[nodiscard]] Counts counts() const {
    return {static_cast<uint32_t>(positions.size()), triangle_count()};
  }
  [[nodiscard]] const glm::ivec3& position_at(uint32_t corner) const {
    return positions[vertex_of[corner]];
  }
  /// Twice the triangle's area long.
  [[nodiscard]] glm::dvec3 area_normal(uint32_t triangle) const {
    const glm::ivec3& a = position_at(3 * triangle);
    return glm::cross(glm::dvec3(position_at((3 * triangle) + 1) - a),
                      glm::dvec3(position_at((3 * triangle) + 2) - a));
  }
};

// With tables, since a branch here could not be predicted.
inline constexpr std::array<uint32_t, 3> kToNext = {1, 1, 0U - 2};
inline constexpr std::array<uint32_t, 3> kToPrevious = {2, 0U - 1, 0U - 1};
constexpr uint32_t next_corner(uint32_t corner) { return corner + kToNext[corner % 3]; }
constexpr uint32_t previous_corner(uint32_t corner) { return corner + kToPrevious[corner % 3]; }

/// Some of a surface's triangles, with one vertex for the corners of a group that are alike.
struct Indexed {
  std::vector<uint32_t> corners;  ///< For each vertex, one of them.
  std::vector<Triangle> triangles;
};

/// Sorts the triangles into `count` sets, by their groups. Both keep the order in which they came.
std::vector<Indexed> index_surface(const Surface& surface, const Layout& layout,
                                   std::span<const uint32_t> set_of_group, size_t count);

glm::vec4 color_of(const Value& code, const Layout& layout);

/// The different pairs of a material and attributes, ascending.
struct Kinds {
  explicit Kinds(std::span<const Group> groups);

  std::vector<std::pair<uint32_t, Attributes>> all;
  std::vector<uint32_t> of_group;
};

/// One mesh for each kind that has triangles.
std::vector<Mesh> meshes_of(const Surface& surface, const Layout& layout);

}  // namespace ptm::pmesh
