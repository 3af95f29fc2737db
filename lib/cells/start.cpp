#include "lib/cells/start.h"

#include <algorithm>
#include <numbers>

#include "lib/base/random.h"
#include "lib/cells/vantage.h"
#include "lib/geometry/camera.h"

namespace ptm {
namespace {

constexpr size_t kPlacesTried = 400;
constexpr size_t kHeadings = 32;
constexpr glm::dvec3 kUp(0, 1, 0);

struct Place {
  double score = 0;
  glm::dvec3 eye{0};
  glm::dvec3 heading{0};
};

/// 1.7 if the usual range suggests metres; otherwise in proportion.
double eye_height(double range) {
  constexpr double kLongestInMetres = 60;
  return range > kLongestInMetres ? range / 3 : 1.7;
}

/// Scores 0 unless nearly all around are the fronts of walls, as they are indoors.
Place survey(const Soup& soup, const RayCaster& rays, const glm::dvec3& eye, double range) {
  // Anything farther is more likely a sky than a wall.
  constexpr double kFarthestWall = 12;
  const auto heading = [](size_t i) {
    const double angle = 2 * std::numbers::pi * static_cast<double>(i) / kHeadings;
    return glm::dvec3(std::sin(angle), 0, -std::cos(angle));
  };
  std::array<double, kHeadings> ranges{};
  size_t walls = 0;
  double detail = 0;
  for (size_t i = 0; i < kHeadings; ++i) {
    const std::optional<Hit> hit = rays.cast(eye, heading(i));
    if (!hit || hit->distance > kFarthestWall * range) continue;
    const glm::dvec3 normal = soup.faces[hit->face].area_normal();
    if (glm::dot(normal, heading(i)) > 0) continue;
    detail += 1 / (1 + (glm::length(normal) / (range * range)));
    ranges[i] = hit->distance;
    ++walls;
  }
  if (walls < kHeadings * 7 / 8) return {};
  Place place{.eye = eye};
  for (size_t i = 0; i < kHeadings; ++i) {
    double ahead = 0;
    for (size_t k = 0; k < 7; ++k)
      ahead += std::sqrt(ranges[(i + kHeadings + k - 3) % kHeadings]) * (k == 3 ? 2 : 1);
    if (ahead > place.score) place = {ahead, eye, heading(i)};
  }
  // Scenery and the gaps between walls have long views of little.
  place.score *= detail * detail;
  // Upper floors and roofs have long views too, but a walk starts downstairs.
  place.score /= 1 + (4 * (eye.y - soup.bounds.min.y) / soup.bounds.size().y);
  return place;
}

}  // namespace

Viewpoint start_viewpoint(const Soup& soup, const glm::dvec3& origin) {
  const RayCaster rays(soup);
  const double range = usual_range(soup, rays);
  // The bottom of a sky must not count for its size.
  const double widest = 4 * range;
  std::vector<double> floor_up_to;
  double floor = 0;
  for (const Face& face : soup.faces) {
    const glm::dvec3 normal = face.area_normal();
    if (normal.y > 0.9 * glm::length(normal)) floor += std::min(widest, std::sqrt(normal.y));
    floor_up_to.push_back(floor);
  }
  const double height = eye_height(range);
  Random random(1);
  Place best;
  for (size_t i = 0; i < kPlacesTried && floor > 0; ++i) {
    const auto chosen = std::ranges::upper_bound(floor_up_to, random.uniform() * floor);
    const auto& [a, b, c] = soup.faces[static_cast<size_t>(chosen - floor_up_to.begin())].corners;
    const glm::dvec3 foot = random.on_triangle(a, b, c);
    const std::optional<Hit> ceiling = rays.cast(foot, kUp, height / 100);
    if (ceiling && ceiling->distance < 1.2 * height) continue;
    const Place place = survey(soup, rays, foot + (kUp * height), range);
    if (place.score > best.score) best = place;
  }
  if (best.score == 0) return overview(soup.bounds, origin);
  return {"start", origin + best.eye, origin + best.eye + (best.heading * height)};
}

bool is_object(const Soup& soup) {
  // Of a mug all shows, of a hollow ball half, and of a house less.
  constexpr double kLeastShare = 0.4;
  constexpr size_t kDirections = 12;
  const RayCaster rays(soup);
  std::vector<double> area_up_to;
  area_up_to.reserve(soup.faces.size());
  double area = 0;
  for (const Face& face : soup.faces) area_up_to.push_back(area += glm::length(face.area_normal()));
  Random random(1);
  double shown = 0;
  for (size_t i = 0; i < kPlacesTried && area > 0; ++i) {
    const auto chosen = std::ranges::upper_bound(area_up_to, random.uniform() * area);
    const Face& face = soup.faces[static_cast<size_t>(chosen - area_up_to.begin())];
    const glm::dvec3 point = random.on_triangle(face.corners[0], face.corners[1], face.corners[2]);
    bool shows = false;
    for (size_t k = 0; k < kDirections && !shows; ++k) {
      glm::dvec3 direction = glm::normalize(random.in_ball());
      if (glm::dot(direction, face.area_normal()) < 0) direction = -direction;
      shows = !rays.cast(point, direction, soup.tolerance());
    }
    if (shows) ++shown;
  }
  return shown >= kLeastShare * kPlacesTried;
}

}  // namespace ptm
