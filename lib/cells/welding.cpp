#include "lib/cells/welding.h"

#include <algorithm>

#include "lib/base/disjoint_sets.h"

namespace ptm {

Welding::Welding(const Soup& soup, double step) : vertices(soup.faces.size()) {
  struct Corner {
    std::array<int32_t, 3> place;
    uint32_t number;
  };
  std::vector<Corner> corners;
  corners.reserve(3 * soup.faces.size());
  for (const Face& face : soup.faces) {
    for (const glm::vec3& corner : face.corners) {
      const glm::ivec3 place = glm::round(glm::dvec3(corner) / step);
      corners.push_back({{place.x, place.y, place.z}, static_cast<uint32_t>(corners.size())});
    }
  }
  std::ranges::sort(corners, {}, &Corner::place);
  for (size_t i = 0; i < corners.size(); ++i) {
    if (i == 0 || corners[i].place != corners[i - 1].place) ++vertex_count;
    vertices[corners[i].number / 3][corners[i].number % 3] = vertex_count - 1;
  }

  DisjointSets joined(vertex_count);
  for (const auto [a, b, c] : vertices) {
    joined.join(a, b);
    joined.join(a, c);
  }
  constexpr uint32_t kUnnumbered = UINT32_MAX;
  std::vector<uint32_t> numbers(vertex_count, kUnnumbered);
  part_of.reserve(vertices.size());
  for (size_t face = 0; face < vertices.size(); ++face) {
    uint32_t& number = numbers[joined.find(vertices[face][0])];
    if (number == kUnnumbered) {
      number = static_cast<uint32_t>(parts.size());
      parts.emplace_back();
    }
    part_of.push_back(number);
    ++parts[number].faces;
    for (const glm::vec3& corner : soup.faces[face].corners) parts[number].bounds.add(corner);
  }
}

}  // namespace ptm
