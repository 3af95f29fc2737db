#pragma once
// The most that a file may hold. Readers refuse more before they make room for it, and writers
// before they write. docs/limits.md has them all.

#include <cmath>
#include <cstdint>
#include <string_view>

namespace ptm {

/// Its square still fits a float.
inline constexpr double kMaxCoordinate = 1e15;
/// With every copy counted.
inline constexpr uint32_t kMaxTriangles = 100'000'000;
inline constexpr uint32_t kMaxMaterials = 65'535;
/// A material has a group for each set of attributes that it is used with.
inline constexpr uint32_t kMaxGroups = 1U << 21;
inline constexpr uint32_t kMaxTextures = 65'535;
inline constexpr uint32_t kMaxViewpoints = 4096;
inline constexpr uint32_t kMaxLights = 4096;
/// Of a glTF document's accessors that are not progressive meshes.
inline constexpr uint32_t kMaxAccessorNumbers = 1U << 28;
/// Of the joints, weights, morph targets and further attributes of those that are, counted once for
/// each triangle.
inline constexpr uint32_t kMaxRecordNumbers = 1U << 29;
inline constexpr uint32_t kMaxParts = 1U << 20;
inline constexpr uint32_t kMaxShapes = 1U << 20;
inline constexpr uint32_t kMaxCopies = 1U << 24;
inline constexpr uint32_t kMaxCells = 32'768;
inline constexpr uint32_t kMaxLinks = 1U << 26;

/// False also for NaN.
template <class Vector>
bool is_within_reach(const Vector& vector) {
  for (int i = 0; i < Vector::length(); ++i) {
    if (!(std::abs(vector[i]) <= kMaxCoordinate)) return false;
  }
  return true;
}

/// Returns `count`, or throws "unsupported" if it is past the limit. `things` is a plural.
uint32_t within_limit(uint64_t count, uint32_t limit, std::string_view things);

}  // namespace ptm
