#pragma once
// What the plain decoders of SPIHT's two streams share.

#include <list>
#include <map>

#include "tests/formats/reference_range.h"

namespace ptm::test::reference::spiht {

struct Node {
  Int found_at = -1;
  Int sign = 0;
  Int magnitude = 0;
  Int known_to = 0;
  std::array<bool, 2> split{};
};

struct Band {
  Int depth, orientation, component, width, height;
  std::map<std::pair<Int, Int>, Node> nodes;

  Node& at(Int x, Int y) { return nodes[{x, y}]; }
};

struct EndOfStream {};

inline Int reached(Int sum, std::initializer_list<Int> steps) {
  return std::ranges::count_if(steps, [&](Int s) { return sum >= s; });
}

struct Bands {
  Bands(Int width, Int height, Int components);

  [[nodiscard]] Int side(size_t axis, Int depth) const {
    return (size[axis] + (Int{1} << depth) - 1) >> depth;
  }
  /// Of that orientation and component, so many depths up; or null.
  Band* relative(const Band& band, Int up);

  std::array<Int, 2> size;
  Int last = 0;
  std::list<Band> all;
};

struct Stream {
  Data bytes;
  bool raw = false;
  Int planes = 0;
  Int celled = 0;
  std::vector<Int> leads;  ///< As in the header.
};

// These fill in the bands' nodes, and throw EndOfStream unless they finish.
void read_version_1(const Stream& stream, Bands& bands);
void read_version_2(const Stream& stream, Bands& bands);

}  // namespace ptm::test::reference::spiht
