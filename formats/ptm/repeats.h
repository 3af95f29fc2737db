#pragma once
// Exact repeats. A block may copy an earlier one of its tile. No position is stored: where a
// picture repeats, so does its parent level, and the decoder finds the earlier place from that.

#include "formats/ptm/tiles.h"

namespace ptm::lossless {

enum class Repeat : uint8_t {
  none,
  same_distance,  ///< As far back as the last repeat.
  lookalike,      ///< The last block whose parent had the same surroundings.
  blank,          ///< It is flat, since a copy will take its place.
};

/// A choice for each block of a tile, row by row.
using Repeats = std::vector<Repeat>;

/// For each block, how many blocks back its lookalike is; 0 where it has none.
std::vector<uint16_t> lookalike_distances(const Image& parent, const Tile& tile);

/// Whether runs of pixels recur in the tile. Judges by a sample of its rows.
bool may_repeat(const Image& level, const Tile& tile);

/// Empty if there are too few to be worth coding.
/// `blanks` is empty, or has those choices already.
Repeats find_repeats(const Image& level, const Image& parent, const Tile& tile,
                     const Repeats& blanks);

/// The entropy coder's scales for the choices of row `y`, from the row above and the lookalikes.
void choice_scales(const Repeats& repeats, std::span<const uint16_t> lookalikes, size_t width,
                   size_t y, int16_t* scales);

/// Repeated blocks get the first context to themselves. Their values are all 0, so they are free.
inline constexpr int kLeastScaleBesideRepeats = 2;

/// All ones for each block that is coded, and 0 for each that repeats.
template <class Lane>
void mark_coded_blocks(std::span<const Repeat> row, Lane* mask) {
  for (size_t x = 0; x < row.size(); ++x) mask[x] = row[x] == Repeat::none ? Lane{-1} : Lane{0};
}

}  // namespace ptm::lossless
