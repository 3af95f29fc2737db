#pragma once

#include "formats/common/bytes.h"
#include "formats/common/limits.h"

namespace ptm {

/// The links of this many cells, at most, are coded together.
inline constexpr uint32_t kMaxRun = 64;

/// A share of a picture, by its square root, so that small shares are kept well enough too.
struct Coverage {
  static constexpr uint32_t kWhole = 64;

  static Coverage of(double share);
  [[nodiscard]] double share() const { return root * root / double{kWhole * kWhole}; }
  bool operator==(const Coverage&) const = default;

  uint8_t root = 0;
};

/// How far a texture coordinate moves for each radian of the view, in half octaves.
struct Footprint {
  static constexpr uint32_t kCount = 64;
  static constexpr uint32_t kOne = 24;

  static Footprint of(double octaves);
  [[nodiscard]] double octaves() const { return (code - double{kOne}) / 2; }
  bool operator==(const Footprint&) const = default;

  uint8_t code = kOne;
};

/// How a textured material shows from a cell.
struct MaterialHint {
  uint32_t material = 0;
  Coverage coverage;
  Footprint footprint;  ///< The mean over its pixels, which tells the mip levels that are sampled.

  bool operator==(const MaterialHint&) const = default;
};

/// How one cell relates to the others.
struct CellLinks {
  std::vector<uint32_t> neighbours;  ///< Those that it has an opening to, ascending.
  std::vector<uint32_t> pvs;         ///< Those whose triangles may be seen from it, ascending.
  /// For each of `pvs`. Empty until coverage has been sampled; not all zero after.
  std::vector<Coverage> coverage;
  std::vector<MaterialHint> materials;  ///< Those that the samples saw, ascending.

  /// The average coverage hints, in the order of `pvs`. They sum to 1.
  [[nodiscard]] std::vector<double> ach() const;
  bool operator==(const CellLinks&) const = default;
};

/// The cells that any of them may see, ascending.
std::vector<uint32_t> seen_from(std::span<const CellLinks> links);

/// Cells with consecutive numbers, which mostly see the same.
struct CellRun {
  uint32_t first = 0;
  uint32_t count = 0;

  [[nodiscard]] bool contains(uint32_t cell) const { return cell - first < count; }
  bool operator==(const CellRun&) const = default;
};

/// How many things there are for links to name.
struct Linkable {
  uint32_t cells = kMaxCells;
  uint32_t materials = kMaxMaterials;
};

void write_links(ByteWriter& out, std::span<const CellLinks> links, uint32_t first_cell);
std::vector<CellLinks> read_links(ByteReader& reader, CellRun run, Linkable scene);

/// `earlier` and the count of these, which throws if it is past the limit.
uint32_t count_links(std::span<const CellLinks> links, uint32_t earlier = 0);

}  // namespace ptm
