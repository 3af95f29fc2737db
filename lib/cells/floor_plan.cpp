#include "lib/cells/floor_plan.h"

#include <fmt/core.h>

#include <algorithm>

#include "lib/cells/hull.h"
#include "lib/cells/vantage.h"

namespace ptm {
namespace {

constexpr double kLongerSide = 1200;
constexpr double kMargin = 20;
constexpr double kCaption = 44;

class Page {
 public:
  explicit Page(const Box& box)
      : box_(box), scale_(kLongerSide / std::max(box.size().x, box.size().z)) {}

  [[nodiscard]] glm::dvec2 place(const glm::dvec3& p) const {
    return (glm::dvec2(p.x - box_.min.x, p.z - box_.min.z) * scale_) +
           glm::dvec2(kMargin, kMargin + kCaption);
  }

  /// For the "d" of a path.
  [[nodiscard]] std::string outline(const Polygon& points) const {
    std::string path;
    for (const glm::dvec3& point : points) {
      path +=
          fmt::format("{}{:.1f} {:.1f}", path.empty() ? 'M' : 'L', place(point).x, place(point).y);
    }
    return points.size() > 2 ? path + 'Z' : path;
  }

  [[nodiscard]] glm::dvec2 size() const {
    return glm::max(place(box_.max) + kMargin, glm::dvec2(kLongerSide * 3 / 4, 0));
  }

  /// At the top right, with a round length.
  [[nodiscard]] std::string scale_bar() const {
    const double length = std::pow(10, std::floor(std::log10(kLongerSide / 5 / scale_)));
    return fmt::format(
        "<path d=\"M{0:.0f} 24h-{1:.1f}\" stroke=\"black\" stroke-width=\"3\"/>"
        "<text x=\"{0:.0f}\" y=\"44\" text-anchor=\"end\">{2:g}</text>\n",
        size().x - kMargin, length * scale_, length);
  }

 private:
  Box box_;
  double scale_;
};

/// Two points, or none.
Polygon cut_through(const Face& face, const Plane& plane) {
  Polygon ends;
  for (size_t i = 0; i < 3; ++i) {
    const glm::dvec3 from = face.corners[i];
    const glm::dvec3 to = face.corners[(i + 1) % 3];
    const double a = plane.distance(from);
    const double b = plane.distance(to);
    if ((a < 0) != (b < 0)) ends.push_back(glm::mix(from, to, a / (a - b)));
  }
  return ends;
}

/// Where nearly all the triangles are. A sky or far scenery would leave the rest too small to read.
Box busy_part(const Soup& soup, const Box& whole, const glm::dvec3& point) {
  constexpr size_t kOneLeftOutOf = 20;
  Box box;
  std::vector<float> places(soup.faces.size());
  for (int axis = 0; axis < 3; ++axis) {
    std::ranges::transform(soup.faces, places.begin(), [&](const Face& face) {
      return static_cast<float>(face.centre()[axis]);
    });
    std::ranges::sort(places);
    box.min[axis] = places[places.size() / kOneLeftOutOf];
    box.max[axis] = places[places.size() - 1 - (places.size() / kOneLeftOutOf)];
  }
  box.add(point);
  const float margin = std::max({box.size().x / 5, box.size().z / 5, whole.diagonal() / 100});
  const Box part{glm::max(box.min - margin, whole.min), glm::min(box.max + margin, whole.max)};
  constexpr float kWorthCropping = 0.4F;
  return part.diagonal() < kWorthCropping * whole.diagonal() ? part : whole;
}

class Draughtsman {
 public:
  Draughtsman(const Soup& soup, const Cells& cells, const glm::dvec3& point, bool shade_pvs)
      : soup_(soup),
        cells_(cells),
        page_(busy_part(soup, cells.tree.bounds, point)),
        level_{{0, 1, 0},
               std::clamp(static_cast<float>(point.y), soup.bounds.min.y, soup.bounds.max.y)},
        point_(shade_pvs ? std::optional(point) : std::nullopt),
        here_(shade_pvs ? cells.tree.cell_at(point) : std::nullopt) {}

  [[nodiscard]] std::string svg() const {
    const glm::dvec2 size = page_.size();
    return fmt::format(
               "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0:.0f}\" height=\"{1:.0f}\" "
               "viewBox=\"0 0 {0:.0f} {1:.0f}\">\n"
               "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
               size.x, size.y) +
           floors() + cell_outlines() + walls() + marker() + caption() + "</svg>\n";
  }

 private:
  [[nodiscard]] bool is_in_pvs(size_t face) const {
    return point_ &&
           (!here_ || std::ranges::binary_search(cells_.links[*here_].pvs, cells_.owners[face]));
  }

  /// All that faces up, not far below the cut.
  [[nodiscard]] std::string floors() const {
    const double lowest = level_.offset - usual_range(soup_, RayCaster(soup_));
    std::array<std::string, 2> paths;
    for (size_t i = 0; i < soup_.faces.size(); ++i) {
      const Face& face = soup_.faces[i];
      if (face.area_normal().y > glm::length(face.area_normal()) / 2 &&
          face.centre().y <= level_.offset && face.centre().y >= lowest)
        paths[is_in_pvs(i) ? 1 : 0] += page_.outline({face.corners.begin(), face.corners.end()});
    }
    return fmt::format("<path d=\"{}\" fill=\"#e3e7ec\"/>\n<path d=\"{}\" fill=\"#fde38c\"/>\n",
                       paths[0], paths[1]);
  }

  [[nodiscard]] std::string cell_outlines() const {
    std::string svg =
        "<g stroke=\"#7f9cba\" stroke-opacity=\"0.5\" stroke-width=\"0.5\" fill=\"#f07818\">\n";
    for (uint32_t cell = 0; const Hull& hull : hulls_of(cells_.tree)) {
      if (const Polygon section = hull.section(level_); !section.empty())
        svg += fmt::format("<path d=\"{}\" fill-opacity=\"{}\"><title>cell {}</title></path>\n",
                           page_.outline(section), cell == here_ ? 0.8 : 0, cell);
      ++cell;
    }
    return svg + "</g>\n";
  }

  [[nodiscard]] std::string walls() const {
    constexpr std::array kColours = {"#2a9fd6", "#1b2430", "#d0400c"};
    std::array<std::string, kColours.size()> paths;
    for (size_t i = 0; i < soup_.faces.size(); ++i)
      paths[!soup_.faces[i].opaque ? 0
            : is_in_pvs(i)         ? 2
                                   : 1] += page_.outline(cut_through(soup_.faces[i], level_));
    std::string svg;
    for (size_t i = 0; i < paths.size(); ++i)
      svg += fmt::format("<path d=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"1.6\"/>\n",
                         paths[i], kColours[i]);
    return svg;
  }

  [[nodiscard]] std::string marker() const {
    if (!point_) return {};
    const glm::dvec2 at = page_.place(*point_);
    return fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"4\" stroke=\"white\"/>\n", at.x,
                       at.y);
  }

  [[nodiscard]] std::string caption() const {
    return fmt::format(
        "<rect width=\"100%\" height=\"{1}\" fill=\"white\"/>\n<g font-family=\"sans-serif\" "
        "font-size=\"14\">\n"
        "<text x=\"{0}\" y=\"24\">{2} cells, cut at y = {3:.2f}; x runs right and z down</text>\n"
        "<text x=\"{0}\" y=\"44\">Grey: floors. Black: walls. Blue: glass and "
        "cut-outs.{4}</text>\n{5}</g>\n",
        kMargin, kCaption + (kMargin / 2), cells_.tree.cell_count(),
        level_.offset + cells_.origin.y,
        point_ ? " Orange: the point's cell. Yellow and red: its PVS." : "", page_.scale_bar());
  }

  const Soup& soup_;
  const Cells& cells_;
  Page page_;
  Plane level_;
  std::optional<glm::dvec3> point_;  ///< If its PVS is shaded.
  std::optional<uint32_t> here_;
};

}  // namespace

std::string floor_plan(const Soup& soup, const Cells& cells, const glm::dvec3& point,
                       bool shade_pvs) {
  return Draughtsman(soup, cells, point, shade_pvs).svg();
}

}  // namespace ptm
