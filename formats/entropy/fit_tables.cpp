#include "formats/entropy/fit_tables.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ptm::entropy {
namespace {

/// Counts by bin; the last is the escape's.
using BinCounts = std::array<uint32_t, kDirectBins + 1>;

constexpr double kBitsPerBin = 4;
constexpr double kBitsPerTable = 16;

uint32_t bin_width(uint32_t bin) { return bin_start(bin + 1) - bin_start(bin); }

uint32_t total(const BinCounts& counts) { return std::reduce(counts.begin(), counts.end()); }

BinCounts binned(const Histogram& histogram) {
  BinCounts counts{};
  for (uint32_t bin = 0; bin < kDirectBins; ++bin) {
    counts[bin] = std::reduce(&histogram[bin_start(bin)], &histogram[bin_start(bin + 1)]);
  }
  counts.back() = histogram[kEscape];
  return counts;
}

BinCounts merged(BinCounts a, const BinCounts& b) {
  for (size_t bin = 0; bin < a.size(); ++bin) a[bin] += b[bin];
  return a;
}

/// Leaves out symbols that are far rarer than the one slot that each would take.
uint32_t bins_worth_keeping(const BinCounts& counts) {
  constexpr uint64_t kRarity = 6;
  const uint64_t all = total(counts);
  uint32_t bins = kDirectBins;
  while (bins > 1 && counts[bins - 1] * kRarity * kSlots <= all * bin_width(bins - 1)) --bins;
  return bins;
}

/// Leaves out the bits that tell symbols of a bin apart, which no merge changes.
double estimated_bits(const BinCounts& counts) {
  const double all = total(counts);
  if (all == 0) return kBitsPerTable;
  double bits = kBitsPerTable + (kBitsPerBin * bins_worth_keeping(counts)) + (all * std::log2(all));
  for (const uint32_t count : counts) {
    if (count > 1) bits -= count * std::log2(count);
  }
  return bits;
}

Table table_for(const BinCounts& counts) {
  if (total(counts) == 0) return {.levels = {kMaxLevel}};
  const uint32_t bins = bins_worth_keeping(counts);
  std::vector<double> per_symbol;
  per_symbol.reserve(bins);
  // A bin that never occurs is cheaper to store near its neighbours than as 0.
  constexpr double kUnseen = 0.4;
  for (uint32_t bin = 0; bin < bins; ++bin) {
    per_symbol.push_back(std::max<double>(counts[bin], kUnseen) / bin_width(bin));
  }
  const double escapes = std::reduce(&counts[bins], counts.end());
  const double peak = std::max(escapes, std::ranges::max(per_symbol));
  const auto level_of = [&](double count) {
    const double level = kMaxLevel + (kLevelsPerOctave * std::log2(count / peak));
    return static_cast<uint8_t>(std::max(1.0, std::round(level)));
  };
  Table table{.escape_level = escapes > 0 ? level_of(escapes) : uint8_t{0}};
  for (const double count : per_symbol) table.levels.push_back(level_of(count));
  return table;
}

/// A run of contexts that share a table.
struct Group {
  uint32_t contexts;
  BinCounts counts;
  double bits;
};

}  // namespace

TableSet fit_tables(std::span<const Histogram, kContexts> histograms) {
  std::vector<Group> groups;
  for (const Histogram& histogram : histograms) {
    const BinCounts counts = binned(histogram);
    Group group{1, counts, estimated_bits(counts)};
    while (!groups.empty()) {
      const BinCounts both = merged(groups.back().counts, group.counts);
      const double bits = estimated_bits(both);
      if (bits > groups.back().bits + group.bits) break;
      group = {groups.back().contexts + group.contexts, both, bits};
      groups.pop_back();
    }
    groups.push_back(group);
  }

  TableSet set;
  auto* context = set.table_of_context.begin();
  for (const Group& group : groups) {
    context = std::fill_n(context, group.contexts, static_cast<uint8_t>(set.tables.size()));
    set.tables.push_back(table_for(group.counts));
  }
  return set;
}

}  // namespace ptm::entropy
