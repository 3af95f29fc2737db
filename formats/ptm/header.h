#pragma once
// The progressive texture map: lossless mip levels, smallest first. See SPEC.md beside this file.

#include "formats/common/container.h"
#include "formats/common/image.h"

namespace ptm::lossless {

inline constexpr char kLevelTag = 'L';
inline constexpr Format kFormat{"ptm", "\x89PTM", 2, "L"};

enum class LevelCoding : uint8_t { raw, tiled, with_copies };
enum class TileCoding : uint8_t { predicted, zstd, context };

struct Header {
  uint8_t version = 0;
  ImageShape shape;
  std::vector<Section> levels;  ///< By level, so the last one comes first in the file.
};

/// Empty while `prefix` is too short to hold the header.
std::optional<Header> read_header(ByteSpan prefix);

/// As read_header(), where no more bytes will come: throws "truncated".
Header whole_header(ByteSpan prefix);

/// Throws "truncated" unless a prefix of that size reaches the level's end.
void check_level_is_there(uint32_t level, uint64_t end, uint64_t size);

}  // namespace ptm::lossless
