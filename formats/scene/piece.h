#pragma once
// A piece of geometry: a progressive mesh, and the places of shapes that it shares with others.

#include <glm/mat4x4.hpp>

#include "formats/scene/page.h"

namespace ptm::scene {

inline constexpr uint8_t kNormalBits = 10;

struct Placement {
  uint32_t shape = 0;
  glm::mat4 transform{1};

  bool operator==(const Placement&) const = default;
};

/// A stretch of a mesh's stream.
struct MeshLevel {
  static constexpr double kErrorSteps = 4;

  /// How far the surface usually is from its place without this level, in steps of the grid.
  [[nodiscard]] double error() const { return std::exp2(error_code / kErrorSteps); }
  bool operator==(const MeshLevel&) const = default;

  uint32_t steps = 0;
  uint32_t size = 0;
  uint8_t error_code = 0;
};

struct Piece {
  std::vector<Placement> placements;
  pmesh::Layout layout;
  pmesh::Counts whole;
  std::vector<MeshLevel> levels;  ///< The first is the base. None if it only places shapes.
  uint64_t details = 0;           ///< The address of the second level's record.
  Bytes stream;                   ///< Of one or more whole levels.

  [[nodiscard]] size_t levels_here() const;
  /// The records that bring it up to `count` levels.
  [[nodiscard]] ByteRange details_for(size_t count) const;
  /// Checks those records, of the piece with this number, and adds them to the stream.
  void add_details(ByteSpan records, uint32_t number);
  /// As fine as the stream allows.
  [[nodiscard]] std::vector<Mesh> meshes() const;
  bool operator==(const Piece&) const = default;
};

/// Shelves whole pieces, and lists them. Fills in the map's groups, bases and details.
std::vector<PieceEntry> encode_pieces(std::span<const Piece> pieces, Map& map,
                                      std::vector<NamedFile>& files);

/// With its first level.
Piece decode_base(ByteSpan record, const Map& map, const PieceEntry& entry);

}  // namespace ptm::scene
