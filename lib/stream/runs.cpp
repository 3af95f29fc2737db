#include "lib/stream/runs.h"

#include <algorithm>
#include <numeric>

namespace ptm {

std::vector<ByteRange> join_into_runs(std::span<const ByteRange> records, const scene::Shelf& shelf,
                                      const RunCosts& costs) {
  const auto gap_before = [&](size_t i) {
    const bool joins =
        i > 0 && shelf.pack_at(records[i - 1].begin) == shelf.pack_at(records[i].begin);
    return joins ? std::optional(records[i].begin - records[i - 1].end) : std::nullopt;
  };
  std::vector<uint64_t> gaps;
  size_t count = 0;
  for (size_t i = 0; i < records.size(); ++i) {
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
  std::vector<ByteRange> runs;
  for (size_t i = 0; i < records.size(); ++i) {
    if (gap_before(i).value_or(UINT64_MAX) > widest ||
        records[i].end - runs.back().begin > costs.longest)
      runs.push_back(records[i]);
    runs.back().end = records[i].end;
  }
  return runs;
}

}  // namespace ptm
