#pragma once

#include <compare>
#include <cstdint>

namespace ptm {

/// Something of a scene that a client fetches or keeps.
struct Item {
  enum class Kind : uint8_t { root, map, stand_in, page, base, details, texture, image };

  Kind kind;
  uint32_t index = 0;  ///< The district, piece or texture, or a stand-in's address.
  /// In the cache, the bytes of each level of a texture are an item, and so is its image. The
  /// smallest is 0.
  uint32_t level = 0;

  auto operator<=>(const Item&) const = default;
};

}  // namespace ptm
