#include "lib/import/udim.h"

#include <fmt/core.h>

#include <algorithm>

namespace ptm {
namespace {

constexpr int kTilesInARow = 10;

struct UdimToken {
  std::string_view text;
  std::optional<int> first;  ///< Of U and V, where those are written apart.
};

constexpr std::array<UdimToken, 8> kUdimTokens = {{{"<UDIM>"},
                                                   {"<udim>"},
                                                   {"%(UDIM)d"},
                                                   {"_MAPID_"},
                                                   {"<UVTILE>", 1},
                                                   {"<uvtile>", 0},
                                                   {"u<U>_v<V>", 1},
                                                   {"u<u>_v<v>", 0}}};

/// Where it stands as a number of its own in the file's name.
std::optional<size_t> place_of_first_tile(std::string_view reference) {
  const size_t at = reference.rfind("1001");
  if (at == std::string_view::npos || at == 0) return std::nullopt;
  const std::string_view rest = reference.substr(at + 4);
  const auto parts = [](char c) { return c == '.' || c == '_' || c == '-'; };
  const bool is_alone = parts(reference[at - 1]) && !rest.empty() && parts(rest[0]);
  return is_alone && rest.find_first_of("/\\") == std::string_view::npos ? std::optional(at)
                                                                         : std::nullopt;
}

}  // namespace

bool has_udim_token(std::string_view reference) {
  return std::ranges::any_of(kUdimTokens, [&](const UdimToken& token) {
    return reference.find(token.text) != std::string_view::npos;
  });
}

std::optional<std::string> udim_name(std::string_view reference, UdimTile tile) {
  const std::string number = std::to_string(1001 + tile.u + (kTilesInARow * tile.v));
  for (const auto& [text, first] : kUdimTokens) {
    if (const size_t at = reference.find(text); at != std::string_view::npos) {
      return std::string(reference).replace(
          at, text.size(),
          first ? fmt::format("u{}_v{}", tile.u + *first, tile.v + *first) : number);
    }
  }
  const std::optional<size_t> at = place_of_first_tile(reference);
  return at ? std::optional(std::string(reference).replace(*at, 4, number)) : std::nullopt;
}

std::map<UdimTile, std::vector<Triangle>> udim_tiles(const Mesh& mesh) {
  constexpr float kMostRows = 100;
  constexpr float kMostOverhang = 0.01F;
  std::map<UdimTile, std::vector<Triangle>> tiles;
  for (const Triangle& triangle : mesh.triangles) {
    glm::vec2 centre(0);
    for (const uint32_t index : triangle) centre += mesh.vertices[index].uv[0] / 3.0F;
    const glm::vec2 tile = glm::clamp(glm::floor(glm::vec2(centre.x, 1 - centre.y)), glm::vec2(0),
                                      glm::vec2(kTilesInARow - 1, kMostRows));
    for (const uint32_t index : triangle) {
      const glm::vec2 uv = mesh.vertices[index].uv[0];
      const glm::vec2 off = glm::abs(glm::vec2(uv.x, 1 - uv.y) - tile - 0.5F);
      if (!glm::all(glm::lessThanEqual(off, glm::vec2(0.5F + kMostOverhang)))) return {};
    }
    tiles[{static_cast<int>(tile.x), static_cast<int>(tile.y)}].push_back(triangle);
  }
  return tiles;
}

}  // namespace ptm
