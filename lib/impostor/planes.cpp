#include "lib/impostor/planes.h"

#include <algorithm>

#include "lib/base/quantile.h"

namespace ptm::impostor {
namespace {

glm::dvec2 middle_of(const Region& region) {
  return {(region.x0 + region.x1 - 1) / 2.0, (region.y0 + region.y1 - 1) / 2.0};
}

float median_of(std::vector<float>& values) { return values.empty() ? 0 : quantile(values, 0.5); }

}  // namespace

void Planes::measure(const Shot& shot, const Mask& needed) {
  shot_ = &shot;
  const glm::uvec2 size = shot.depths.size;
  if (sums_.size != size + 1U) sums_.reset(size + 1U);
  for (uint32_t y = 0; y < size.y; ++y) {
    const float* depths = shot.depths.row(y);
    const uint8_t* edges = shot.edges.row(y);
    const uint8_t* needs = needed.row(y);
    const Sums* below = sums_.row(y) + 1;
    Sums* out = sums_.row(y + 1) + 1;
    Sums row;
    for (uint32_t x = 0; x < size.x; ++x) {
      const double depth = depths[x];
      row.depth += depth;
      row.by_x += depth * x;
      row.squares += depth * depth;
      row.edges += edges[x];
      row.needed += needs[x];
      out[x] = {below[x].depth + row.depth,      below[x].by_x + row.by_x,
                below[x].by_y + (row.depth * y), below[x].squares + row.squares,
                below[x].edges + row.edges,      below[x].needed + row.needed};
    }
  }
}

Planes::Fit Planes::fit(const Region& region) const {
  const Sums* low = sums_.row(region.y0);
  const Sums* high = sums_.row(region.y1);
  const auto sum = [&](auto Sums::* part) {
    return (high[region.x1].*part - high[region.x0].*part) -
           (low[region.x1].*part - low[region.x0].*part);
  };
  Fit fit{.edges = sum(&Sums::edges), .needed = sum(&Sums::needed)};
  const double area = region.area();
  const double depth = sum(&Sums::depth);
  fit.mean = depth / area;
  double left = sum(&Sums::squares) - (depth * fit.mean);
  const glm::dvec2 moments =
      glm::dvec2(sum(&Sums::by_x), sum(&Sums::by_y)) - (middle_of(region) * depth);
  const glm::dvec2 sides(region.width(), region.height());
  for (int axis = 0; axis < 2; ++axis) {
    // A slope through two pixels fits any step, and that would be a skin.
    if (sides[axis] <= (fit.edges > 0 ? 2 : 1)) continue;
    fit.slope[axis] = moments[axis] * 12 / (area * ((sides[axis] * sides[axis]) - 1));
    left -= fit.slope[axis] * moments[axis];
  }
  fit.error = std::max(left, 0.0) / ((fit.mean + 1) * (fit.mean + 1));
  return fit;
}

/// Medians of the slopes that are no edge, and then of the depths, over a sample of the pixels.
Planes::Fit Planes::fit_main_surface(const Region& region) const {
  constexpr uint32_t kSamplesASide = 12;
  const PixelMap<float>& depths = shot_->depths;
  const auto for_samples = [&](const auto& visit) {
    for (uint32_t y = region.y0; y < region.y1; y += divide_up(region.height(), kSamplesASide)) {
      for (uint32_t x = region.x0; x < region.x1; x += divide_up(region.width(), kSamplesASide))
        visit(glm::uvec2(x, y), depths.row(y)[x]);
    }
  };
  thread_local std::vector<float> values;
  Fit fit;
  for (int axis = 0; axis < 2; ++axis) {
    values.clear();
    for_samples([&](glm::uvec2 next, float depth) {
      if (++next[axis] == (axis == 0 ? region.x1 : region.y1)) return;
      const float step = depths.row(next.y)[next.x] - depth;
      if (std::abs(step) < kEdgeStep * (depth + 1)) values.push_back(step);
    });
    fit.slope[axis] = median_of(values);
  }
  values.clear();
  for_samples([&](glm::uvec2 place, float depth) {
    const glm::dvec2 rise = fit.slope * (glm::dvec2(place) - middle_of(region));
    values.push_back(static_cast<float>(depth - rise.x - rise.y));
  });
  fit.mean = median_of(values);
  return fit;
}

LeafAim Planes::aim(const Region& region) const {
  constexpr double kLeastSlack = 0.005;
  constexpr double kSlackForError = 4;
  Fit plane = fit(region);
  const double error = std::sqrt(plane.error / region.area());
  const bool is_cut = plane.edges > 0 && plane.error > kEdgeStep * kEdgeStep / 4;
  if (is_cut) plane = fit_main_surface(region);
  LeafAim aim{.slack = static_cast<float>(
                  std::min<double>(kLeastSlack + (kSlackForError * error), kEdgeStep))};
  const glm::dvec2 rise = plane.slope * glm::dvec2(region.width(), region.height()) / 2.0;
  for (size_t k = 0; k < aim.depths.size(); ++k) {
    const double depth = plane.mean + (k % 2 == 0 ? -rise.x : rise.x) + (k < 2 ? -rise.y : rise.y);
    aim.depths[k] =
        static_cast<int32_t>(std::clamp<double>(depth * kUsualDepth + 0.5, 0, kMaxDepth));
  }
  return aim;
}

}  // namespace ptm::impostor
