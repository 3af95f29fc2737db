#include "lib/cells/partition.h"

#include <algorithm>
#include <map>
#include <queue>
#include <unordered_map>
#include <utility>

#include "lib/base/random.h"
#include "lib/cells/hull.h"

namespace ptm {
namespace {

constexpr uint32_t kNoWall = UINT32_MAX;
/// No cell is thinner than this many tolerances.
constexpr double kThinnest = 16;
constexpr size_t kWallsTried = 24;
/// A wall that closes less of a cell's cross-section than this is only furniture.
constexpr double kLeastClosure = 0.3;
/// How much a cell's surface, triangles and eyes count beside the walls that run through it.
constexpr double kSurfaceWeight = 0.05;
constexpr double kTriangleWeight = 2;
constexpr double kEyeWeight = 2;
/// What a wall at the very side of a cell is still worth; one in the middle is worth 0.5 more.
constexpr double kLopsidedWorth = 0.4;
/// Smaller walls than this share of a cell's surface do not draw a middle split to themselves.
constexpr double kLeastGuidingWall = 0.002;
/// Of a larger scene, a sample tells as well where its walls are.
constexpr size_t kMostFaces = 400'000;

/// The part of a face that is within one cell.
struct Fragment {
  Polygon polygon;
  uint32_t wall;
  float weight;  ///< How many like it it stands for.

  [[nodiscard]] double area() const { return weight * area_of(polygon); }
};

/// The planes that opaque faces lie in, each once.
class Walls {
 public:
  explicit Walls(double tolerance) : tolerance_(tolerance) {}

  uint32_t wall_of(const Face& face) {
    glm::dvec3 normal = face.area_normal();
    if (!face.opaque || normal == glm::dvec3(0)) return kNoWall;
    normal = glm::normalize(normal);
    // A wall is the same from behind. The slant keeps ordinary walls off the line where this flips.
    if (glm::dot(normal, glm::dvec3(0.59, 0.73, 0.37)) < 0) normal = -normal;
    const glm::dvec3 coarse = glm::round(normal * kDirections);
    if (glm::dot(coarse, coarse) == kDirections * kDirections) normal = coarse / kDirections;
    const double offset = glm::dot(normal, face.centre());
    const auto [entry, added] = numbers_.try_emplace(
        {coarse.x, coarse.y, coarse.z, std::round(offset / tolerance_)}, planes_.size());
    if (added) planes_.push_back({normal, static_cast<float>(offset)});
    return entry->second;
  }

  [[nodiscard]] const Plane& plane(uint32_t wall) const { return planes_[wall]; }

 private:
  static constexpr double kDirections = 1024;
  double tolerance_;
  std::map<std::array<double, 4>, uint32_t> numbers_;
  std::vector<Plane> planes_;
};

struct Region {
  Hull hull;
  std::vector<Fragment> fragments;  ///< But for those that lie in its sides.
  std::vector<glm::dvec3> anchors;  ///< One for each face that it owns.
  std::vector<glm::dvec3> eyes;
  Plane plane;
  std::array<size_t, 2> halves{};  ///< 0 while it is a leaf.
};

class Partitioner {
 public:
  Partitioner(const Soup& soup, std::vector<glm::dvec3> eyes)
      : tolerance_(soup.tolerance()), walls_(tolerance_) {
    const auto margin = static_cast<float>(4 * kThinnest * tolerance_);
    bounds_ = {soup.bounds.min - margin, soup.bounds.max + margin};
    total_eyes_ = static_cast<double>(eyes.size() + 1);
    Region all{.hull = Hull(bounds_), .eyes = std::move(eyes)};
    sample(soup, all);
    total_area_ = wall_area(all) + all.hull.surface();
    total_faces_ = static_cast<double>(all.anchors.size());
    add(std::move(all));
  }

  CellTree run(uint32_t max_cells) {
    for (uint32_t cells = 1; cells < max_cells && !queue_.empty();) {
      const size_t region = queue_.top().second;
      queue_.pop();
      std::optional<Plane> plane = best_wall(regions_[region]);
      if (!plane) plane = middle_plane(regions_[region]);
      if (!plane) continue;
      split(region, *plane);
      ++cells;
    }
    return tree();
  }

 private:
  /// Large faces all count. Of the small ones, some stand for the others.
  void sample(const Soup& soup, Region& all) {
    const double share = kMostFaces / static_cast<double>(soup.faces.size());
    double mean_area = 0;
    for (const Face& face : soup.faces)
      mean_area += glm::length(face.area_normal()) / static_cast<double>(soup.faces.size());
    Random random(3);
    for (const Face& face : soup.faces) {
      const double chance =
          std::min(1.0, share * std::max(1.0, glm::length(face.area_normal()) / mean_area));
      const double draw = random.uniform();
      if (draw < share) all.anchors.push_back(face.anchor(tolerance_));
      if (draw < chance)
        all.fragments.push_back({{face.corners.begin(), face.corners.end()},
                                 walls_.wall_of(face),
                                 static_cast<float>(1 / chance)});
    }
  }

  static double wall_area(const Region& region) {
    double area = 0;
    for (const Fragment& fragment : region.fragments) {
      if (fragment.wall != kNoWall) area += fragment.area();
    }
    return area;
  }

  /// A cell is worth splitting if walls run through it, if it is large, or if it owns much.
  size_t add(Region region) {
    const double urgency =
        ((wall_area(region) + (kSurfaceWeight * region.hull.surface())) / total_area_) +
        (kTriangleWeight * static_cast<double>(region.anchors.size()) / total_faces_) +
        (kEyeWeight * static_cast<double>(region.eyes.size()) / total_eyes_);
    regions_.push_back(std::move(region));
    queue_.emplace(urgency, regions_.size() - 1);
    return regions_.size() - 1;
  }

  /// The thinner side's share of the hull's width; 0 if that side would be too thin.
  [[nodiscard]] double balance(const Hull& hull, const Plane& plane) const {
    const double back = hull.reach(plane, Side::back);
    const double front = hull.reach(plane, Side::front);
    return std::min(back, front) < kThinnest * tolerance_ ? 0
                                                          : std::min(back, front) / (back + front);
  }

  [[nodiscard]] std::optional<Plane> best_wall(const Region& region) const {
    std::unordered_map<uint32_t, double> areas;
    for (const Fragment& fragment : region.fragments) {
      if (fragment.wall != kNoWall) areas[fragment.wall] += fragment.area();
    }
    std::vector<std::pair<double, uint32_t>> largest;
    largest.reserve(areas.size());
    for (const auto& [wall, area] : areas) largest.emplace_back(area, wall);
    std::ranges::sort(largest, std::greater());
    largest.resize(std::min(largest.size(), kWallsTried));

    std::optional<Plane> best;
    double best_score = 0;
    for (const auto& [area, wall] : largest) {
      const Plane& plane = walls_.plane(wall);
      const double evenness = balance(region.hull, plane);
      if (evenness == 0) continue;
      const double closure = std::min(1.0, area / area_of(region.hull.section(plane)));
      const double score = area * closure * (evenness + kLopsidedWorth);
      if (closure < kLeastClosure || score <= best_score) continue;
      best = plane;
      best_score = score;
    }
    return best;
  }

  /// Across the longest side: at the best wall near the middle if there is one.
  [[nodiscard]] std::optional<Plane> middle_plane(const Region& region) const {
    const Box box = region.hull.bounds();
    const glm::vec3 size = box.size();
    const int axis = size.x >= size.y && size.x >= size.z ? 0 : (size.z >= size.y ? 2 : 1);
    Plane plane{.offset = box.centre()[axis]};
    plane.normal[axis] = 1;
    double best_area = 0;
    std::map<uint32_t, double> areas;
    for (const Fragment& fragment : region.fragments) {
      if (fragment.wall == kNoWall) continue;
      const Plane& wall = walls_.plane(fragment.wall);
      if (std::abs(wall.normal[axis]) < 0.6F ||
          std::abs(wall.distance(box.centre())) > size[axis] / 4)
        continue;
      const double area = areas[fragment.wall] += fragment.area();
      if (area > best_area && area > kLeastGuidingWall * region.hull.surface() &&
          balance(region.hull, wall) > 0) {
        best_area = area;
        plane = wall;
      }
    }
    if (balance(region.hull, plane) == 0) return std::nullopt;
    return plane;
  }

  void split(size_t index, const Plane& plane) {
    Region& region = regions_[index];
    std::array halves = {Region{region.hull.part(plane, Side::back)},
                         Region{region.hull.part(plane, Side::front)}};
    for (Fragment& fragment : std::exchange(region.fragments, {})) {
      const auto reaches = [&](double sign) {
        return std::ranges::any_of(fragment.polygon, [&](const glm::dvec3& p) {
          return sign * plane.distance(p) > tolerance_;
        });
      };
      const bool back = reaches(-1);
      const bool front = reaches(1);
      if (back && front) {
        halves[0].fragments.push_back(
            {clipped(fragment.polygon, plane, Side::back), fragment.wall, fragment.weight});
        halves[1].fragments.push_back(
            {clipped(fragment.polygon, plane, Side::front), fragment.wall, fragment.weight});
      } else if (back || front) {
        halves[front ? 1 : 0].fragments.push_back(std::move(fragment));
      }
    }
    for (const auto points : {&Region::anchors, &Region::eyes}) {
      for (const glm::dvec3& point : std::exchange(region.*points, {}))
        (halves[plane.distance(point) >= 0 ? 1 : 0].*points).push_back(point);
    }
    region.plane = plane;
    const std::array added = {add(std::move(halves[0])), add(std::move(halves[1]))};
    regions_[index].halves = added;
  }

  [[nodiscard]] CellTree tree() const {
    struct Visit {
      size_t region;
      std::optional<size_t> front_of;
    };
    CellTree tree{bounds_};
    uint32_t cells = 0;
    for (std::vector<Visit> stack = {{0}}; !stack.empty();) {
      const auto [index, front_of] = stack.back();
      stack.pop_back();
      if (front_of) tree.nodes[*front_of].front = static_cast<uint32_t>(tree.nodes.size());
      const Region& region = regions_[index];
      if (region.halves[0] == 0) {
        tree.nodes.push_back({.cell = cells++});
        continue;
      }
      stack.push_back({region.halves[1], tree.nodes.size()});
      stack.push_back({region.halves[0]});
      tree.nodes.push_back({region.plane});
    }
    return tree;
  }

  double tolerance_;
  Walls walls_;
  Box bounds_;
  double total_area_;
  double total_faces_;
  double total_eyes_;
  std::vector<Region> regions_;
  std::priority_queue<std::pair<double, size_t>> queue_;
};

}  // namespace

CellTree partition(const Soup& soup, std::vector<glm::dvec3> eyes, uint32_t max_cells) {
  return Partitioner(soup, std::move(eyes)).run(max_cells);
}

}  // namespace ptm
