#pragma once

#include "tests/support/files.h"

namespace ptm::test {

enum class Partition : uint8_t { wall, window, glass, cut_out };

/// Writes rooms.obj with its materials and textures: closed rooms in a row along x. Room i spans x
/// from 5i to 5i + 4, y from 0 to 3 and z from 0 to 4, has its own texture of that size, and a
/// pillar in the middle. A tunnel joins it to the next, closed as `partitions[i]` says.
fs::path write_rooms(const TempFolder& folder, const std::vector<Partition>& partitions,
                     uint32_t texture_side = 64);

/// A camera path along the rooms, looking ahead, a frame every half second.
fs::path write_walk(const TempFolder& folder, double from_x, double to_x, int frames);

}  // namespace ptm::test
