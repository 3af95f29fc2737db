#pragma once
// What an impostor server tells a client. See SPEC.md beside this file.

#include <map>

#include "formats/common/container.h"
#include "formats/common/viewpoint.h"
#include "formats/impostor/mesh.h"
#include "formats/spiht/header.h"

namespace ptm::impostor {

inline constexpr Format kUpdateFormat{"impostor update", "\x89PIU", 1, "U"};
inline constexpr uint32_t kMaxPictureSide = 4096;
inline constexpr uint32_t kMaxImpostors = 16;
inline constexpr uint32_t kMaxTriangleBudget = 2'000'000;

/// The camera that an impostor was seen by.
struct Reference {
  Viewpoint view;
  glm::uvec2 size{1};
  double depth_unit = 1;  ///< A depth times this is 1 over the distance along the line of sight.

  bool operator==(const Reference&) const = default;
};

/// A part of an impostor's colour, with as much of its SPIHT stream as there is.
struct Tile {
  Region region;
  spiht::Coding coding;
  Bytes stream;
};

struct Addition {
  Reference reference;
  Bytes mesh;
  std::vector<Tile> tiles;  ///< Their streams come as a Change.
};

struct Change {
  std::vector<bool> dropped_leaves;  ///< For each leaf, or for none.
  std::vector<Bytes> more_colour;    ///< For each tile, or for none.
};

struct Update {
  uint32_t number = 0;
  bool starts_anew = false;  ///< All earlier impostors go.
  bool is_final = false;     ///< For this camera, there is nothing more to ask for.
  uint64_t unsent_colour = 0;
  std::vector<uint32_t> dropped;
  std::optional<Addition> added;
  std::map<uint32_t, Change> changes;
};

Bytes encode_update(const Update& update);
Update decode_update(ByteSpan bytes);

}  // namespace ptm::impostor
