#include "lib/import/sides.h"

#include <unordered_map>

#include "formats/common/hash.h"
#include "formats/gltf/member.h"
#include "lib/base/random.h"

namespace ptm {
namespace {

using Corners = std::array<glm::vec3, 3>;

struct Side {
  uint32_t material = 0;
  Corners corners{};
  /// The two sides of a polygon may be cut into different triangles, so each corner counts alone.
  uint8_t backed_corners = 0;

  [[nodiscard]] glm::vec3 normal() const {
    return glm::normalize(glm::cross(corners[1] - corners[0], corners[2] - corners[0]));
  }
};

/// Some of each material's triangles.
template <class ForEachSide>
std::vector<std::vector<Side>> sample_sides(size_t materials, const ForEachSide& for_each_side) {
  constexpr size_t kSamples = 64;
  std::vector<std::vector<Side>> samples(materials);
  std::vector<size_t> counts(materials);
  Random random(1);
  for_each_side([&](const Side& side) {
    std::vector<Side>& own = samples[side.material];
    const size_t place = random.below(++counts[side.material]);
    if (own.size() < kSamples) {
      own.push_back(side);
    } else if (place < kSamples) {
      own[place] = side;
    }
  });
  return samples;
}

template <class ForEachSide>
void part_all_sides(std::span<Material> materials, const ForEachSide& for_each_side) {
  constexpr float kOpposite = -0.999F;
  constexpr size_t kMostAtAPoint = 64;
  if (materials.size() < 2) return;
  // Adding zero makes the two zeros one.
  const auto key_of = [](const glm::vec3& point) { return hash64(bytes_of(point + 0.0F)); };
  std::vector<std::vector<Side>> samples = sample_sides(materials.size(), for_each_side);
  std::unordered_map<uint64_t, std::vector<std::pair<Side*, size_t>>> at_point;
  for (std::vector<Side>& own : samples) {
    for (Side& side : own) {
      for (size_t i = 0; i < 3; ++i) {
        auto& there = at_point[key_of(side.corners[i])];
        if (there.size() < kMostAtAPoint) there.emplace_back(&side, i);
      }
    }
  }
  for_each_side([&](const Side& other) {
    for (const glm::vec3& corner : other.corners) {
      const auto found = at_point.find(key_of(corner));
      if (found == at_point.end()) continue;
      for (const auto& [side, i] : found->second) {
        if (side->material != other.material &&
            glm::dot(side->normal(), other.normal()) < kOpposite)
          side->backed_corners |= static_cast<uint8_t>(1U << i);
      }
    }
  });
  for (size_t i = 0; i < materials.size(); ++i) {
    const auto backed = std::ranges::count(samples[i], 0b111, &Side::backed_corners);
    if (4 * backed > 3 * std::ssize(samples[i])) materials[i].double_sided = false;
  }
}

}  // namespace

void part_sides(std::span<const Mesh> meshes, std::span<Material> materials) {
  part_all_sides(materials, [&](const auto& visit) {
    for (const Mesh& mesh : meshes) {
      for (const Triangle& triangle : mesh.triangles)
        visit({mesh.material, mesh.corners(triangle)});
    }
  });
}

void part_sides(const gltf::Document& document, std::span<Material> materials) {
  part_all_sides(materials, [&](const auto& visit) {
    for (const gltf::Member& mesh : gltf::Member(document.json)["meshes"].items()) {
      for (const Json& primitive : mesh["primitives"].json()) {
        const gltf::Accessor& positions = *document.accessors[primitive["attributes"]["POSITION"]];
        const std::vector<uint32_t>& indices = document.accessors[primitive["indices"]]->words;
        Side side{primitive["material"]};
        for (size_t i = 0; i < indices.size(); ++i) {
          side.corners[i % 3] = positions.get(indices[i], glm::vec3(0));
          if (i % 3 == 2) visit(side);
        }
      }
    }
  });
}

}  // namespace ptm
