#include "lib/coverage/coverage.h"

#include <algorithm>
#include <atomic>
#include <map>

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

void set_hints(std::span<const Tally> tallies, const IdMesh& mesh,
               std::span<const Material> materials, CellLinks& links) {
  std::map<uint32_t, uint64_t> by_cell;
  std::map<uint32_t, Tally> by_material;
  uint64_t all = 0;
  for (size_t i = 0; i < tallies.size(); ++i) {
    if (tallies[i].pixels == 0) continue;
    const auto [cell, material] = mesh.surfaces[i];
    all += tallies[i].pixels;
    by_cell[cell] += tallies[i].pixels;
    by_material[material].pixels += tallies[i].pixels;
    by_material[material].footprints += tallies[i].footprints;
  }
  const auto coverage_of = [&](uint64_t pixels) {
    return Coverage::of(static_cast<double>(pixels) /
                        static_cast<double>(std::max<uint64_t>(all, 1)));
  };
  links.coverage.clear();
  for (const uint32_t seen : links.pvs) links.coverage.push_back(coverage_of(by_cell[seen]));
  // Where nothing showed, the hints must still sum to 1.
  if (std::ranges::none_of(links.coverage, &Coverage::root))
    std::ranges::fill(links.coverage, Coverage{1});
  links.materials.clear();
  for (const auto& [material, tally] : by_material) {
    if (!main_uv_set(materials[material]) || coverage_of(tally.pixels).root == 0) continue;
    links.materials.push_back(
        {material,
         coverage_of(tally.pixels),
         {static_cast<uint8_t>((tally.footprints + (tally.pixels / 2)) / tally.pixels)}});
  }
}

}  // namespace

void check_coverage_can_run() { const HeadlessContext trial; }

void add_coverage(const std::vector<Mesh>& meshes, std::span<const Material> materials,
                  Cells& cells, const CoverageOptions& options, Log& log) {
  // Each context holds a copy of the mesh, and a GPU gains nothing from more.
  constexpr size_t kMaxContexts = 8;
  const IdMesh mesh(meshes, materials, cells);
  const std::vector<Hull> hulls = hulls_of(cells.tree);
  Progress progress(log, "coverage", hulls.size());
  std::atomic<uint32_t> next = 0;
  parallel_for(std::min(thread_count(), kMaxContexts), [&](size_t) {
    IdRenderer renderer(mesh);
    for (uint32_t cell = next++; cell < hulls.size(); cell = next++) {
      const std::vector<glm::dvec3> points = points_in(hulls[cell], options.samples, Random(cell));
      std::vector<Tally> tallies(mesh.surfaces.size());
      for (size_t first = 0; first < points.size(); first += IdRenderer::kMaxPoints) {
        const size_t count = std::min(IdRenderer::kMaxPoints, points.size() - first);
        renderer.count_pixels(std::span(points).subspan(first, count), cells.links[cell].pvs,
                              tallies);
      }
      set_hints(tallies, mesh, materials, cells.links[cell]);
      progress.step();
    }
  });
}

}  // namespace ptm
