#include "lib/cells/floor_plan.h"

#include <fmt/core.h>

#include <algorithm>

#include "lib/cells/hull.h"

namespace ptm {
namespace {

constexpr double kLongerSide = 1200;
constexpr double kMargin = 20;
constexpr double kCaption = 36;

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
    return glm::max(place(box_.max) + kMargin, glm::dvec2(kLongerSide / 2, 0));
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

}  // namespace

std::string floor_plan(const Soup& soup, const Cells& cells, const glm::dvec3& point,
                       bool shade_pvs) {
  const Box& box = cells.tree.bounds;
  const Page page(box);
  const Plane level{{0, 1, 0},
                    std::clamp(static_cast<float>(point.y), soup.bounds.min.y, soup.bounds.max.y)};
  const std::optional<uint32_t> here = cells.tree.cell_at(point);
  const auto visible = [&](uint32_t cell) {
    return shade_pvs && (!here || std::ranges::binary_search(cells.links[*here].pvs, cell));
  };

  std::string svg = fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0:.0f}\" height=\"{1:.0f}\" viewBox=\"0 "
      "0 {0:.0f} {1:.0f}\">\n"
      "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
      "<g font-family=\"sans-serif\" font-size=\"15\">\n"
      "<text x=\"{2}\" y=\"24\">{3} cells, cut at y = {4:.2f}; x runs right and z down</text>\n"
      "<text x=\"{2}\" y=\"44\">{5}</text></g>\n",
      page.size().x, page.size().y, kMargin, cells.tree.cell_count(), level.offset + cells.origin.y,
      shade_pvs ? "Orange: the point's cell. Yellow: its PVS." : "");
  uint32_t cell = 0;
  for (const Hull& hull : hulls_of(cells.tree)) {
    if (const Polygon section = hull.section(level); !section.empty()) {
      const char* pvs_fill = cell == here ? "#f59e42" : "#fde9a8";
      svg += fmt::format(
          "<path d=\"{}\" fill=\"{}\" stroke=\"#a9bcd0\" stroke-width=\"0.6\"><title>cell "
          "{}</title></path>\n",
          page.outline(section), visible(cell) ? pvs_fill : "#f4f7fa", cell);
    }
    ++cell;
  }
  for (const bool opaque : {false, true}) {
    std::string lines;
    for (const Face& face : soup.faces) {
      if (face.opaque == opaque) lines += page.outline(cut_through(face, level));
    }
    svg += fmt::format("<path d=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"1.6\"/>\n", lines,
                       opaque ? "#1b2430" : "#2a9fd6");
  }
  if (shade_pvs) {
    svg += fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"5\" fill=\"#c81e1e\"/>\n",
                       page.place(point).x, page.place(point).y);
  }
  return svg + "</svg>\n";
}

}  // namespace ptm
