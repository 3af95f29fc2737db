#pragma once

#include <compare>
#include <cstdint>

namespace ptm {

/// Something of a scene that a client fetches or keeps.
struct Item {
  enum class Kind : uint8_t { root, map, page, base, details, texture };

  Kind kind;
  uint32_t index = 0;  ///< The district, piece or texture.
  uint32_t level = 0;  ///< In the cache, each level of a texture is an item; the smallest is 0.

  auto operator<=>(const Item&) const = default;
};

}  // namespace ptm
