#include "lib/cells/owners.h"

#include <algorithm>
#include <map>

namespace ptm {

std::vector<uint16_t> owners_by_place(const Soup& soup, const Welding& welding,
                                      std::span<const Repeat> repeats, const CellTree& tree,
                                      double range) {
  const auto cell_at = [&](const glm::dvec3& point) {
    return static_cast<uint16_t>(tree.cell_at(point).value_or(0));
  };
  constexpr double kLargestInRanges = 2.5;
  constexpr double kRangesForAFace = 0.06;
  const auto is_object = [&](const Box& bounds, size_t faces) {
    // The more faces it has, the more there is to lose by a cut.
    const double ranges =
        std::min(kLargestInRanges, kRangesForAFace * std::sqrt(static_cast<double>(faces)));
    return bounds.diagonal() <= ranges * range && faces <= kMostFacesTogether;
  };
  constexpr size_t kLeastFacesOfAnObject = 48;
  const double tolerance = soup.tolerance();
  std::vector<uint16_t> owners;
  owners.reserve(soup.faces.size());
  for (const Face& face : soup.faces) {
    const auto& [bounds, faces] = welding.parts[welding.part_of[owners.size()]];
    const bool whole = faces >= kLeastFacesOfAnObject && is_object(bounds, faces);
    owners.push_back(cell_at(whole ? glm::dvec3(bounds.centre()) : face.anchor(tolerance)));
  }
  for (const Repeat& repeat : repeats) {
    for (const Repeat::Copy& copy : repeat.copies) {
      Box bounds;
      for (const uint32_t face : copy.triangles) {
        for (const glm::vec3& corner : soup.faces[face].corners) bounds.add(corner);
      }
      if (!is_object(bounds, copy.triangles.size())) continue;
      const uint16_t owner = cell_at(bounds.centre());
      for (const uint32_t face : copy.triangles) owners[face] = owner;
    }
  }
  return owners;
}

void cut_copies_alike(std::span<const Repeat> repeats, std::vector<uint16_t>& owners) {
  for (const Repeat& repeat : repeats) {
    std::map<uint16_t, std::vector<size_t>> pieces;
    const std::vector<uint32_t>& first = repeat.copies.front().triangles;
    for (size_t i = 0; i < first.size(); ++i) pieces[owners[first[i]]].push_back(i);
    for (const Repeat::Copy& copy : repeat.copies) {
      for (const auto& [owner, piece] : pieces) {
        std::map<uint16_t, size_t> votes;
        for (const size_t i : piece) ++votes[owners[copy.triangles[i]]];
        const uint16_t winner = std::ranges::max_element(votes, {}, [](const auto& vote) {
                                  return vote.second;
                                })->first;
        for (const size_t i : piece) owners[copy.triangles[i]] = winner;
      }
    }
  }
}

}  // namespace ptm
