#include "lib/cells/vantage.h"

#include <algorithm>

#include "lib/base/quantile.h"

namespace ptm {
namespace {

/// Where a ray from a surface begins, and how far it gets.
struct Glance {
  glm::dvec3 start;
  glm::dvec3 direction;
  std::optional<double> length;
};

/// Doubled. The faces of a sky are far larger, and must not count for that.
double largest_ordinary_area(const Soup& soup) {
  constexpr double kAboveMost = 16;
  std::vector<double> areas;
  areas.reserve(soup.faces.size());
  for (const Face& face : soup.faces) areas.push_back(glm::length(face.area_normal()));
  return kAboveMost * quantile(areas, 0.8);
}

std::vector<Glance> glances(const Soup& soup, const RayCaster& rays, size_t count, Random& random) {
  constexpr double kFloorWeight = 4;
  // Far less than by area, since detail is put where people go.
  constexpr double kAreaPower = 0.3;
  const double largest = largest_ordinary_area(soup);
  std::vector<double> weight_up_to;
  weight_up_to.reserve(soup.faces.size());
  double weight = 0;
  for (const Face& face : soup.faces) {
    const glm::dvec3 normal = face.area_normal();
    const double area = glm::length(normal);
    weight +=
        std::pow(std::min(area, largest), kAreaPower) * (normal.y > 0.7 * area ? kFloorWeight : 1);
    weight_up_to.push_back(weight);
  }
  std::vector<Glance> found;
  while (found.size() < count && weight > 0) {
    const auto chosen = std::ranges::upper_bound(weight_up_to, random.uniform() * weight);
    const Face& face = soup.faces[static_cast<size_t>(chosen - weight_up_to.begin())];
    const glm::dvec3 start = random.on_triangle(face.corners[0], face.corners[1], face.corners[2]);
    const glm::dvec3 direction =
        glm::normalize(glm::normalize(face.area_normal()) + random.in_ball());
    const std::optional<Hit> hit = rays.cast(start, direction, 4 * soup.tolerance());
    found.push_back({start, direction, hit ? std::optional(hit->distance) : std::nullopt});
  }
  return found;
}

}  // namespace

std::vector<glm::dvec3> likely_eyes(const Soup& soup, const RayCaster& rays, double range,
                                    size_t count, Random& random) {
  const double clearance = range / 2;
  std::vector<glm::dvec3> eyes;
  for (const auto& [start, direction, length] : glances(soup, rays, count, random)) {
    const double room = length.value_or(range);
    // Most cameras stand clear of walls, and none fits into a narrow gap.
    if (room < clearance * random.uniform()) continue;
    eyes.push_back(start + (direction * std::min(room, clearance) * random.uniform()));
  }
  return eyes;
}

double usual_range(const Soup& soup, const RayCaster& rays) {
  constexpr size_t kRays = 4096;
  Random random(1);
  std::vector<double> lengths;
  for (const Glance& glance : glances(soup, rays, kRays, random))
    lengths.push_back(glance.length.value_or(soup.bounds.diagonal() / 4));
  if (lengths.empty()) return soup.bounds.diagonal();
  // The insides of furniture pull the median down, but distant scenery can fill any higher place.
  constexpr double kAboveMedian = 1.75;
  return kAboveMedian * quantile(lengths, 0.5);
}

}  // namespace ptm
