#pragma once
// UDIM gives each unit square of UV space an image of its own, told by a number in the file's name.

#include <map>
#include <optional>
#include <string>

#include "formats/common/mesh.h"

namespace ptm {

/// Counted from 0, with V running up.
struct UdimTile {
  int u = 0;
  int v = 0;

  auto operator<=>(const UdimTile&) const = default;
};

/// Whether it has a token such as `<UDIM>`.
bool has_udim_token(std::string_view reference);

/// The name of that tile's file, if the reference has a token or the first tile's number.
std::optional<std::string> udim_name(std::string_view reference, UdimTile tile);

/// Empty if a triangle is not within one tile.
std::map<UdimTile, std::vector<Triangle>> udim_tiles(const Mesh& mesh);

}  // namespace ptm
