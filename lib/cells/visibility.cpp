#include "lib/cells/visibility.h"

#include <algorithm>
#include <deque>

#include "lib/base/parallel.h"
#include "lib/cells/bit_matrix.h"
#include "lib/cells/hull.h"
#include "lib/cells/sight_line.h"
#include "lib/cells/targets.h"

namespace ptm {
namespace {

/// Rays go in bunches, which start in one cell or follow one lead.
constexpr size_t kBunchesPerJob = 32;
constexpr size_t kJobsPerRound = 64;
constexpr size_t kBunchesPerRound = kBunchesPerJob * kJobsPerRound;
/// A lead is a sighting that was new. Up to half of a round's bunches go near the latest leads.
constexpr size_t kLeadsPerRound = kBunchesPerRound / 2;
constexpr size_t kMaxLeads = size_t{1} << 18;
constexpr size_t kRaysPerLead = 32;

/// What a cell gets in one bunch.
struct Effort {
  size_t bunches;  ///< For each cell.
  size_t lines;    ///< In any direction.
  size_t probes;   ///< At suspects.
};

constexpr Effort kRough{16, 32, 0};
constexpr Effort kThorough{220, 16, 96};

struct Sighting {
  uint32_t viewer;
  uint32_t seen;
  Gaze gaze;
};

struct Portal {
  uint32_t from;
  uint32_t to;
};

struct Findings {
  std::vector<Sighting> sightings;
  std::vector<Portal> openings;
};

/// Works in rounds. Jobs only read what earlier rounds found, and their findings are merged in
/// order, so threads cannot change the outcome.
class Sampler {
 public:
  Sampler(const Soup& soup, const RayCaster& rays, const Cells& cells, Effort effort)
      : soup_(soup),
        rays_(rays),
        cells_(cells),
        effort_(effort),
        count_(cells.tree.cell_count()),
        targets_(soup, cells),
        suspects_(count_),
        sees_(count_),
        opens_(count_) {
    for (const Hull& hull : hulls_of(cells.tree)) {
      hulls_.emplace_back(hull);
      sizes_.push_back(hull.bounds().size());
    }
    for (uint32_t cell = 0; cell < count_; ++cell) sees_.add(cell, cell);
  }

  void run_round(size_t round) {
    const size_t leads = effort_.probes == 0 ? 0 : std::min(kLeadsPerRound, leads_.size());
    std::vector<Findings> findings(kJobsPerRound);
    parallel_for(kJobsPerRound, [&](size_t job) {
      Random random(round, job);
      SightLine line(soup_, rays_, cells_);
      for (size_t bunch = job * kBunchesPerJob; bunch < (job + 1) * kBunchesPerJob; ++bunch) {
        if (bunch < leads) {
          follow_up(leads_[leads_.size() - 1 - bunch], line, random, findings[job]);
        } else {
          explore((next_cell_ + bunch - leads) % count_, line, random, findings[job]);
        }
      }
    });
    next_cell_ += kBunchesPerRound - leads;
    leads_.resize(leads_.size() - leads);
    for (const Findings& found : findings) merge(found);
  }

  /// For each cell, those that it has not seen but its neighbours have, once for each of them.
  void update_suspects() {
    std::vector<std::vector<uint32_t>> seen_by(count_);
    parallel_for(count_, [&](size_t cell) { seen_by[cell] = sees_.row(cell); });
    parallel_for(count_, [&](size_t cell) {
      suspects_[cell].clear();
      for (const uint32_t neighbour : opens_.row(cell)) {
        for (const uint32_t seen : seen_by[neighbour]) {
          if (!sees_.has(cell, seen) && targets_.has_any(seen))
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
  void explore(size_t cell, SightLine& line, Random& random, Findings& findings) const {
    for (size_t i = 0; i < effort_.lines; ++i) {
      const glm::dvec3 eye = hulls_[cell].near_surface(random);
      follow({eye, eye + random.in_ball()}, line, findings);
    }
    const std::vector<uint16_t>& suspects = suspects_[cell];
    for (size_t i = 0; i < effort_.probes && !suspects.empty(); ++i) {
      const Gaze gaze{hulls_[cell].near_surface(random),
                      targets_.point_of(suspects[random.below(suspects.size())], random)};
      if (may_be_news(cell, gaze)) follow(gaze, line, findings);
    }
  }

  /// Nearly all probes end on a wall that the cell knows, which one cast shows.
  [[nodiscard]] bool may_be_news(size_t cell, const Gaze& gaze) const {
    if (gaze.eye == gaze.target) return false;
    const glm::dvec3 direction = glm::normalize(gaze.target - gaze.eye);
    for (double start = 0;;) {
      const std::optional<Hit> hit = rays_.cast_at_fronts(gaze.eye, direction, start);
      if (!hit) return false;
      if (!sees_.has(cell, cells_.owners[hit->face])) return true;
      if (soup_.faces[hit->face].opaque) return false;
      start = hit->just_beyond();
    }
  }

  /// What was seen only just now is hard to see, and so is likely to be what lies beside it.
  void follow_up(const Sighting& lead, SightLine& line, Random& random, Findings& findings) const {
    const double distance = glm::distance(lead.gaze.eye, lead.gaze.target);
    for (size_t i = 0; i < kRaysPerLead; ++i) {
      const glm::dvec3 shift =
          random.in_ball() * sizes_[lead.viewer] * std::exp2(random.between(-6, 0));
      const glm::dvec3 swing = random.in_ball() * distance * std::exp2(random.between(-9, -2));
      follow({lead.gaze.eye + shift, lead.gaze.target + swing}, line, findings);
    }
  }

  void follow(const Gaze& gaze, SightLine& line, Findings& findings) const {
    if (!line.follow(gaze)) return;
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
  const RayCaster& rays_;
  const Cells& cells_;
  Effort effort_;
  uint32_t count_;
  Targets targets_;
  std::vector<HullSampler> hulls_;
  std::vector<glm::dvec3> sizes_;
  std::vector<std::vector<uint16_t>> suspects_;
  BitMatrix sees_;
  BitMatrix opens_;
  std::deque<Sighting> leads_;
  size_t next_cell_ = 0;
};

}  // namespace

std::vector<CellLinks> find_links(const Soup& soup, const RayCaster& rays, const Cells& cells,
                                  Thoroughness thoroughness, Log& log) {
  constexpr size_t kSuspectUpdates = 16;
  const bool rough = thoroughness == Thoroughness::rough;
  const Effort effort = rough ? kRough : kThorough;
  const size_t rounds = divide_up(cells.tree.cell_count() * effort.bunches, kBunchesPerRound);
  Sampler sampler(soup, rays, cells, effort);
  Progress progress(log, rough ? "cells" : "visibility", rounds);
  for (size_t round = 0; round < rounds; ++round) {
    sampler.run_round(round);
    if (!rough && round % divide_up(rounds, kSuspectUpdates) == 0) sampler.update_suspects();
    progress.step();
  }
  return sampler.links();
}

}  // namespace ptm
