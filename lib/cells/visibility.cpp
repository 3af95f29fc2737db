#include "lib/cells/visibility.h"

#include <algorithm>
#include <deque>

#include "lib/base/parallel.h"
#include "lib/cells/bit_matrix.h"
#include "lib/cells/hull.h"
#include "lib/cells/sight_line.h"

namespace ptm {
namespace {

constexpr size_t kJobsPerRound = 64;
constexpr size_t kRaysPerJob = 1024;
constexpr size_t kRaysPerCell = 12'000;
constexpr size_t kLeastRounds = 4;
/// A lead is a sighting that was new. Up to half of a round's rays go near the latest leads.
constexpr size_t kRaysPerLead = 16;
constexpr size_t kLeadsPerRound = kJobsPerRound * kRaysPerJob / kRaysPerLead / 2;
constexpr size_t kMaxLeads = size_t{1} << 18;

struct Sighting {
  uint32_t viewer;
  uint32_t seen;
  Gaze gaze;
};

struct Opening {
  uint32_t from;
  uint32_t to;
};

struct Findings {
  std::vector<Sighting> sightings;
  std::vector<Opening> openings;
};

/// Works in rounds. Jobs only read what earlier rounds found, and their findings are merged in
/// order, so threads cannot change the outcome.
class Sampler {
 public:
  Sampler(const Soup& soup, const Cells& cells)
      : soup_(soup),
        cells_(cells),
        rays_(soup),
        count_(cells.tree.cell_count()),
        sees_(count_),
        opens_(count_) {
    for (const Hull& hull : hulls_of(cells.tree)) {
      hulls_.emplace_back(hull);
      sizes_.push_back(hull.bounds().size());
    }
    faces_.resize(count_);
    suspects_.resize(count_);
    for (uint32_t face = 0; face < cells.owners.size(); ++face)
      faces_[cells.owners[face]].push_back(face);
    for (uint32_t cell = 0; cell < count_; ++cell) sees_.add(cell, cell);
  }

  void run_round(size_t round) {
    const size_t leads = std::min(kLeadsPerRound, leads_.size());
    std::vector<Findings> findings(kJobsPerRound);
    parallel_for(kJobsPerRound, [&](size_t job) {
      Random random(round, job);
      SightLine line(soup_, rays_, cells_);
      for (size_t ray = 0; ray < kRaysPerJob; ++ray) {
        // Rays go in bunches, which follow one lead or start in one cell.
        const size_t bunch = ((job * kRaysPerJob) + ray) / kRaysPerLead;
        const Gaze gaze = bunch < leads ? near(leads_[leads_.size() - 1 - bunch], random)
                                        : fresh((next_cell_ + bunch - leads) % count_, random);
        if (line.follow(gaze)) note(line, findings[job]);
      }
    });
    next_cell_ += (2 * kLeadsPerRound) - leads;
    leads_.resize(leads_.size() - leads);
    for (const Findings& found : findings) merge(found);
  }

  /// For each cell, those that it has not seen but its neighbours have, once for each of them.
  void update_suspects() {
    parallel_for(count_, [&](size_t cell) {
      suspects_[cell].clear();
      for (const uint32_t neighbour : opens_.row(cell)) {
        for (const uint32_t seen : sees_.row(neighbour)) {
          if (!sees_.has(cell, seen) && !faces_[seen].empty())
            suspects_[cell].push_back(static_cast<uint16_t>(seen));
        }
      }
    });
  }

  [[nodiscard]] std::vector<CellLinks> links() const {
    std::vector<CellLinks> links(count_);
    for (uint32_t cell = 0; cell < count_; ++cell)
      links[cell] = {opens_.row(cell), sees_.row(cell)};
    return links;
  }

 private:
  glm::dvec3 on_face_of(size_t cell, Random& random) const {
    const auto& [a, b, c] = soup_.faces[faces_[cell][random.below(faces_[cell].size())]].corners;
    return random.on_triangle(a, b, c);
  }

  /// From the cell in any direction, or at a triangle that it has not seen but a neighbour has.
  Gaze fresh(size_t cell, Random& random) const {
    const glm::dvec3 eye = hulls_[cell].near_surface(random);
    if (random.below(2) == 0 && !suspects_[cell].empty()) {
      return {eye, on_face_of(suspects_[cell][random.below(suspects_[cell].size())], random)};
    }
    return {eye, eye + random.in_ball()};
  }

  /// What was seen only just now is hard to see, and so is likely to be what lies beside it.
  Gaze near(const Sighting& lead, Random& random) const {
    const double spread = std::exp2(random.between(-6, 0));
    const glm::dvec3 eye = lead.gaze.eye + (random.in_ball() * sizes_[lead.viewer] * spread);
    const double range =
        glm::distance(lead.gaze.eye, lead.gaze.target) * std::exp2(random.between(-9, -2));
    return {eye, lead.gaze.target + (random.in_ball() * range)};
  }

  void note(const SightLine& line, Findings& findings) const {
    line.for_each_sighting([&](uint32_t viewer, uint32_t seen, const auto& where) {
      if (!sees_.has(viewer, seen)) findings.sightings.push_back({viewer, seen, where()});
    });
    line.for_each_opening([&](uint32_t from, uint32_t to) {
      if (!opens_.has(from, to)) findings.openings.push_back({from, to});
    });
  }

  void merge(const Findings& findings) {
    for (const Sighting& sighting : findings.sightings) {
      if (!sees_.add(sighting.viewer, sighting.seen)) continue;
      leads_.push_back(sighting);
      if (leads_.size() > kMaxLeads) leads_.pop_front();
    }
    for (const auto [from, to] : findings.openings) {
      opens_.add(from, to);
      opens_.add(to, from);
    }
  }

  const Soup& soup_;
  const Cells& cells_;
  RayCaster rays_;
  uint32_t count_;
  std::vector<HullSampler> hulls_;
  std::vector<glm::dvec3> sizes_;
  std::vector<std::vector<uint32_t>> faces_;
  std::vector<std::vector<uint16_t>> suspects_;
  BitMatrix sees_;
  BitMatrix opens_;
  std::deque<Sighting> leads_;
  size_t next_cell_ = 0;
};

}  // namespace

std::vector<CellLinks> find_links(const Soup& soup, const Cells& cells, Log& log) {
  constexpr size_t kSuspectUpdates = 12;
  const size_t rounds = std::max(
      kLeastRounds, cells.tree.cell_count() * kRaysPerCell / (kJobsPerRound * kRaysPerJob));
  Sampler sampler(soup, cells);
  Progress progress(log, "visibility", rounds);
  for (size_t round = 0; round < rounds; ++round) {
    sampler.run_round(round);
    if (round % divide_up(rounds, kSuspectUpdates) == 0) sampler.update_suspects();
    progress.step();
  }
  return sampler.links();
}

}  // namespace ptm
