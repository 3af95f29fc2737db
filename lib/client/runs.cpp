#include "lib/client/runs.h"

#include <algorithm>
#include <numeric>

namespace ptm {

std::vector<Run> join_into_runs(std::span<const scene::PieceEntry> bases, const scene::Shelf& shelf,
                                const RunCosts& costs) {
  const auto gap_before = [&](size_t i) {
    const bool joins =
        i > 0 && shelf.pack_at(bases[i - 1].base.begin) == shelf.pack_at(bases[i].base.begin);
    return joins ? std::optional(bases[i].base.begin - bases[i - 1].base.end) : std::nullopt;
  };
  std::vector<uint64_t> gaps;
  size_t count = 0;
  for (size_t i = 0; i < bases.size(); ++i) {
    const std::optional<uint64_t> gap = gap_before(i);
    if (gap && *gap <= costs.request) continue;
    ++count;
    if (gap) gaps.push_back(*gap);
  }
  uint64_t widest = costs.request;
  if (count > costs.at_once && count - costs.at_once <= gaps.size()) {
    std::ranges::sort(gaps);
    gaps.resize(count - costs.at_once);
    if (std::accumulate(gaps.begin(), gaps.end(), 0.0) < costs.round_trip) widest = gaps.back();
  }
  std::vector<Run> runs;
  for (size_t i = 0; i < bases.size(); ++i) {
    if (gap_before(i).value_or(UINT64_MAX) > widest ||
        bases[i].base.end - runs.back().front().base.begin > costs.longest)
      runs.emplace_back();
    runs.back().push_back(bases[i]);
  }
  return runs;
}

}  // namespace ptm
