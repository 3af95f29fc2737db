#pragma once
// A cell's triangles, quantised and compressed.

#include "formats/common/bytes.h"
#include "formats/common/mesh.h"

namespace ptm::scene {

inline constexpr int kNormalLimit = 511;
inline constexpr int kColorLimit = 4095;
inline constexpr uint8_t kMaxUvBits = 24;

struct Precision {
  double grid = 1;
  std::vector<uint8_t> uv_bits;  ///< For each material: UVs are multiples of 2^-bits.
};

struct CodedGeometry {
  Bytes bytes;  ///< None if there are no triangles.
  uint32_t triangles = 0;
  uint32_t vertices = 0;
};

/// Keeps the order of meshes and triangles, and joins vertices that quantise alike.
CodedGeometry encode_geometry(const std::vector<Mesh>& meshes, const Precision& precision);

struct ExpectedGeometry {
  size_t triangles = 0;
  size_t vertices = 0;
  size_t material_count = 0;
};

std::vector<Mesh> decode_geometry(ByteSpan bytes, ExpectedGeometry expected, double grid);

}  // namespace ptm::scene
