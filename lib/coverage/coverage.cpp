#include "lib/coverage/coverage.h"

#include <algorithm>
#include <atomic>

#include "lib/base/parallel.h"
#include "lib/cells/hull.h"
#include "lib/coverage/id_renderer.h"

namespace ptm {
namespace {

/// Uniform in the cell, and spread out: each point is the farthest from the others of a few drawn.
std::vector<glm::dvec3> points_in(const Hull& hull, size_t count, Random random) {
  constexpr int kCandidates = 3;
  const HullSampler sampler(hull);
  std::vector<glm::dvec3> points;
  const auto clearance = [&](const glm::dvec3& candidate) {
    double nearest = std::numeric_limits<double>::max();
    for (const glm::dvec3& point : points)
      nearest = std::min(nearest, glm::distance(point, candidate));
    return nearest;
  };
  while (points.size() < count) {
    std::array<glm::dvec3, kCandidates> candidates{};
    for (glm::dvec3& candidate : candidates) candidate = sampler.inside(random);
    points.push_back(std::ranges::max(candidates, {}, clearance));
  }
  return points;
}

std::vector<uint32_t> coverage_of(uint32_t cell, std::span<const glm::dvec3> points,
                                  const Cells& cells, IdRenderer& renderer) {
  const std::vector<uint32_t>& pvs = cells.links[cell].pvs;
  std::vector<uint32_t> pixels(cells.tree.cell_count());
  for (size_t first = 0; first < points.size(); first += IdRenderer::kMaxPoints) {
    renderer.count_pixels(
        points.subspan(first, std::min(IdRenderer::kMaxPoints, points.size() - first)), pvs,
        pixels);
  }
  // Where nothing showed, the hints must still sum to 1.
  const bool blank = std::ranges::max(pixels) == 0;
  std::vector<uint32_t> coverage;
  coverage.reserve(pvs.size());
  for (const uint32_t seen : pvs) coverage.push_back(blank ? 1 : pixels[seen]);
  return coverage;
}

}  // namespace

void check_coverage_can_run() { const HeadlessContext trial; }

void add_coverage(const Soup& soup, Cells& cells, const CoverageOptions& options, Log& log) {
  // Each context holds a copy of the mesh, and a GPU gains nothing from more.
  constexpr size_t kMaxContexts = 8;
  const IdMesh mesh(soup, cells);
  const std::vector<Hull> hulls = hulls_of(cells.tree);
  Progress progress(log, "coverage", hulls.size());
  std::atomic<uint32_t> next = 0;
  parallel_for(std::min(thread_count(), kMaxContexts), [&](size_t) {
    IdRenderer renderer(mesh);
    for (uint32_t cell = next++; cell < hulls.size(); cell = next++) {
      const std::vector<glm::dvec3> points = points_in(hulls[cell], options.samples, Random(cell));
      cells.links[cell].coverage = coverage_of(cell, points, cells, renderer);
      progress.step();
    }
  });
}

}  // namespace ptm
