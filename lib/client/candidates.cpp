#include "lib/client/candidates.h"

#include <algorithm>

namespace ptm {
namespace {

/// The levels that something might go on to.
struct Choice {
  std::span<const double> worths;
  size_t have;
  size_t least;
  size_t most;
};

double by_the_byte(double worth, uint64_t bytes, const CandidateLimits& limits) {
  return worth / static_cast<double>(std::max(bytes + kHeaderBytes, limits.request_cost));
}

std::vector<Candidate> candidates_for_bases(const Priorities& priorities,
                                            const CandidateLimits& limits, const Store& store) {
  std::vector<scene::PieceEntry> bases;
  for (const auto& [piece, base] : priorities.bases) {
    if (store.geometry.is_to_ask({Item::Kind::base, piece})) bases.push_back(base.entry);
  }
  std::vector<Candidate> candidates;
  const RunCosts costs{.request = limits.request_cost, .longest = limits.longest_run};
  for (Run& run : join_into_runs(bases, store.map.bases, costs)) {
    const uint64_t size = run.back().base.end - run.front().base.begin;
    double urgency = 0;
    for (const scene::PieceEntry& entry : run) {
      const double worth = priorities.bases.at(entry.piece).worth;
      urgency = priorities.is_by_the_byte ? urgency + by_the_byte(worth, size, limits)
                                          : std::max(urgency, worth);
    }
    candidates.push_back({urgency, {Item::Kind::base}, 0, std::move(run)});
  }
  return candidates;
}

/// By the byte, it goes as far as gives the most for its cost. Otherwise it takes one level, or as
/// many as are worth a request.
template <class BytesFor>
Candidate next_step(Item item, const Choice& choice, bool is_by_the_byte,
                    const CandidateLimits& limits, const BytesFor& bytes_for) {
  Candidate candidate{0, item};
  double worth = 0;
  for (size_t levels = choice.have + 1; levels <= choice.most; ++levels) {
    worth += choice.worths[levels - 1];
    if (levels < choice.least) continue;
    const uint64_t bytes = bytes_for(levels);
    if (static_cast<double>(bytes) > limits.longest_download) break;
    const double urgency =
        is_by_the_byte ? by_the_byte(worth, bytes, limits) : choice.worths[choice.have];
    if (urgency >= candidate.urgency) candidate = {urgency, item, levels};
    if (!is_by_the_byte && bytes >= limits.request_cost) break;
  }
  return candidate;
}

}  // namespace

std::vector<Candidate> candidates_of(const Priorities& priorities, const CandidateLimits& limits,
                                     const Store& store) {
  std::vector<Candidate> candidates = candidates_for_bases(priorities, limits, store);
  for (const auto& [district, worth] : priorities.pages) {
    const uint64_t size = store.map.districts[district].page.size();
    candidates.push_back({priorities.is_by_the_byte ? by_the_byte(worth, size, limits) : worth,
                          {Item::Kind::page, district}});
  }
  for (const auto& [item, stand_in] : priorities.stand_ins)
    candidates.push_back(
        {by_the_byte(stand_in.worth, stand_in.region.part().finer.size(), limits), item});
  for (const auto& [piece, worths] : priorities.pieces) {
    const Geometry* geometry = store.geometry.piece(piece);
    if (geometry == nullptr) continue;
    candidates.push_back(next_step(
        {Item::Kind::details, piece}, {worths, geometry->piece.levels_here(), 0, worths.size()},
        priorities.is_by_the_byte, limits,
        [&](size_t levels) { return geometry->piece.details_for(levels).size(); }));
  }
  for (const auto& [index, texture] : priorities.textures) {
    const TextureLevels& own = store.textures[index];
    if (limits.texture_levels[index] <= own.count()) continue;
    const auto bytes_for = [&, number = index](size_t levels) {
      return store.textures.bytes_to_ask(number, levels);
    };
    // A level that is too small for a request of its own takes the next ones along.
    size_t most = limits.texture_levels[index];
    while (most < own.total() && own.range_for(most).size() < limits.request_cost) ++most;
    const std::optional<size_t> goal = store.textures.goal(index);
    candidates.push_back(
        next_step({Item::Kind::texture, index},
                  {texture.fetching, own.count(), goal.value_or(0), goal.value_or(most)},
                  priorities.is_by_the_byte, limits, bytes_for));
  }
  std::erase_if(candidates, [](const Candidate& candidate) { return !(candidate.urgency > 0); });
  std::ranges::stable_sort(candidates, std::greater(), &Candidate::urgency);
  return candidates;
}

}  // namespace ptm
