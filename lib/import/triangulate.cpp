#include "lib/import/triangulate.h"

#include <fmt/core.h>

#include <algorithm>

#include "lib/base/error.h"

namespace ptm {
namespace {

struct Apex {
  uint32_t index;
  glm::dvec3 position;
};

class EarClipper {
 public:
  EarClipper(std::span<const uint32_t> polygon, const Mesh& mesh) {
    const glm::dvec3 first = mesh.vertices[polygon[0]].position;
    for (const uint32_t index : polygon) {
      corners_.push_back({index, glm::dvec3(mesh.vertices[index].position) - first});
    }
    for (size_t i = 0; i < corners_.size(); ++i)
      normal_ += glm::cross(at(i).position, at(i + 1).position);
    for (size_t i = 0; i < corners_.size(); ++i) {
      if (turn(at(i).position, at(i + 1).position, at(i + 2).position) <= 0)
        blockers_.push_back(at(i + 1).position);
    }
  }

  void clip_all(std::vector<Triangle>& triangles) {
    // A polygon that crosses itself runs out of ears; the rest of it becomes a fan.
    bool stuck = false;
    for (size_t i = 0, tried = 0; corners_.size() >= 3;) {
      stuck = stuck || tried == corners_.size();
      if (!stuck && corners_.size() > 3 && !is_ear(i)) {
        i = (i + 1) % corners_.size();
        ++tried;
        continue;
      }
      triangles.push_back({at(i).index, at(i + 1).index, at(i + 2).index});
      corners_.erase(corners_.begin() + static_cast<ptrdiff_t>((i + 1) % corners_.size()));
      i = std::min(i, corners_.size() - 1);
      // In a winding strip the next ear is often just behind, and a whole lap away.
      if (corners_.size() > 3 && !is_ear(i)) i = (i + corners_.size() - 1) % corners_.size();
      tried = 0;
    }
  }

 private:
  [[nodiscard]] const Apex& at(size_t i) const { return corners_[i % corners_.size()]; }

  /// Positive for a left turn.
  [[nodiscard]] double turn(const glm::dvec3& a, const glm::dvec3& b, const glm::dvec3& c) const {
    return glm::dot(glm::cross(b - a, c - b), normal_);
  }

  [[nodiscard]] bool is_ear(size_t i) const {
    const glm::dvec3& a = at(i).position;
    const glm::dvec3& b = at(i + 1).position;
    const glm::dvec3& c = at(i + 2).position;
    return turn(a, b, c) > 0 && std::ranges::none_of(blockers_, [&](const glm::dvec3& p) {
             return p != a && p != b && p != c && turn(a, b, p) >= 0 && turn(b, c, p) >= 0 &&
                    turn(c, a, p) >= 0;
           });
  }

  std::vector<Apex> corners_;
  std::vector<glm::dvec3> blockers_;  ///< Only corners that are not convex can lie in an ear.
  glm::dvec3 normal_{0};
};

}  // namespace

void triangulate(std::span<const uint32_t> polygon, Mesh& mesh) {
  if (polygon.size() > kMaxPolygonCorners) {
    throw Error(fmt::format("a polygon is past the limit of {} corners", kMaxPolygonCorners));
  }
  if (polygon.size() == 3) {
    mesh.triangles.push_back({polygon[0], polygon[1], polygon[2]});
  } else {
    EarClipper(polygon, mesh).clip_all(mesh.triangles);
  }
}

}  // namespace ptm
