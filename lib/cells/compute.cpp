#include "lib/cells/compute.h"

#include <algorithm>
#include <numeric>

#include "lib/base/error.h"
#include "lib/cells/gathering.h"
#include "lib/cells/owners.h"
#include "lib/cells/partition.h"
#include "lib/cells/pruning.h"
#include "lib/cells/vantage.h"
#include "lib/cells/visibility.h"

namespace ptm {
namespace {

/// Few triangles can still make many rooms, and many are mostly furniture.
constexpr uint32_t kCellsOfALevel = 4096;

uint32_t default_max_cells(size_t triangles) {
  const size_t count =
      std::max(std::clamp<size_t>(triangles / 6, 32, kCellsOfALevel), triangles / 96);
  return static_cast<uint32_t>(std::min<size_t>(count, kMaxCells));
}

/// Sampling takes time for each triangle in each PVS. So that this grows only as the scene does, a
/// large scene that hides little of itself has few cells. `trial` tells how much it hides.
uint32_t cells_worth_sampling(const Cells& trial) {
  constexpr double kTimesInAPvs = 1000;
  const double share = mean_pvs_fraction(trial.links, trial.triangle_counts());
  const double least = 4.0 * static_cast<double>(trial.owners.size()) / kMostFacesTogether;
  return static_cast<uint32_t>(std::min<double>(std::max(kTimesInAPvs / share, least), kMaxCells));
}

/// Each member of a PVS takes time to find and bytes to send, so where cells see many others, as in
/// a hall, there are fewer of them.
uint32_t affordable_cells(const Cells& trial, std::span<const double> weights) {
  constexpr double kLeastMembers = 300e3;
  constexpr double kMembersForATriangle = 2;
  double members = 0;
  for (size_t cell = 0; cell < weights.size(); ++cell)
    members += weights[cell] * static_cast<double>(trial.links[cell].pvs.size());
  const double usual = members / std::reduce(weights.begin(), weights.end());
  return static_cast<uint32_t>(
      std::max(kLeastMembers, kMembersForATriangle * static_cast<double>(trial.owners.size())) /
      usual);
}

/// How likely a camera is to be in each cell. It may be in any.
std::vector<double> weights_of(const CellTree& tree, std::span<const glm::dvec3> eyes) {
  constexpr double kEyesInAnyCell = 0.5;
  std::vector<double> weights(tree.cell_count(), kEyesInAnyCell);
  for (const glm::dvec3& eye : eyes) {
    if (const std::optional<uint32_t> cell = tree.cell_at(eye)) ++weights[*cell];
  }
  return weights;
}

}  // namespace

Cells compute_cells(const Soup& soup, std::span<const Repeat> repeats, const glm::dvec3& origin,
                    const CellOptions& options, Log& log) {
  constexpr uint32_t kSurplus = 3;
  constexpr size_t kEyesPerCell = 32;
  constexpr uint32_t kFewCells = 256;
  const RayCaster rays(soup);
  const Welding welding(soup, soup.tolerance());
  const double range = usual_range(soup, rays);
  std::vector<glm::dvec3> eyes;
  const auto trial_with = [&](uint32_t count, Thoroughness thoroughness) {
    Progress progress(log, "partition", 2);
    Random random(2);
    eyes = likely_eyes(soup, rays, range, kEyesPerCell * count, random);
    Cells trial{origin, soup.fingerprint(), partition(soup, eyes, count)};
    progress.step();
    trial.owners = owners_by_place(soup, welding, repeats, trial.tree, range);
    progress.step();
    trial.links = find_links(soup, rays, trial, thoroughness, log);
    return trial;
  };
  uint32_t max_cells = options.max_cells.value_or(default_max_cells(soup.faces.size()));
  if (!options.max_cells && max_cells > kCellsOfALevel)
    max_cells =
        std::min(max_cells, cells_worth_sampling(trial_with(kFewCells, Thoroughness::thorough)));
  Cells cells =
      trial_with(std::min<uint32_t>(kSurplus * max_cells, UINT16_MAX), Thoroughness::rough);
  Progress progress(log, "pieces", 2);
  const std::vector<double> weights = weights_of(cells.tree, eyes);
  gather_owners(soup, welding, weights, range, cells);
  progress.step();
  prune_cells(weights,
              options.max_cells ? max_cells : std::min(max_cells, affordable_cells(cells, weights)),
              cells);
  cut_copies_alike(repeats, cells.owners);
  progress.step();
  cells.links = find_links(soup, rays, cells, Thoroughness::thorough, log);
  return cells;
}

void check_cells_fit(const Cells& cells, const Soup& soup) {
  if (cells.owners.size() != soup.faces.size() || cells.fingerprint != soup.fingerprint()) {
    throw Error("was made for other geometry or another --up or --solid; run ptm-cells again");
  }
}

size_t triangles_visible_from(const Cells& cells, const glm::dvec3& point) {
  const std::optional<uint32_t> cell = cells.tree.cell_at(point - cells.origin);
  if (!cell) return cells.owners.size();
  const std::vector<uint32_t> counts = cells.triangle_counts();
  size_t visible = 0;
  for (const uint32_t seen : cells.links[*cell].pvs) visible += counts[seen];
  return visible;
}

double mean_pvs_fraction(std::span<const CellLinks> links,
                         std::span<const uint32_t> triangle_counts) {
  double visible = 0;
  for (const CellLinks& cell : links) {
    for (const uint32_t seen : cell.pvs) visible += triangle_counts[seen];
  }
  return visible / static_cast<double>(links.size()) /
         std::accumulate(triangle_counts.begin(), triangle_counts.end(), 0.0);
}

}  // namespace ptm
