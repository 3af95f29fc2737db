#include "formats/entropy/tables.h"

#include <algorithm>
#include <ranges>

namespace ptm::entropy {
namespace {

constexpr unsigned kLevelBits = 6;
constexpr unsigned kBinCountBits = 6;
constexpr unsigned kLevelStepOrder = 1;

uint32_t weight_of(uint32_t level) {
  constexpr std::array<uint32_t, kLevelsPerOctave> kOctave = {16, 19, 23, 27};
  return level == 0 ? 0 : kOctave[level % kLevelsPerOctave] << (level / kLevelsPerOctave);
}

Table read_table(BitReader& bits) {
  Table table;
  table.levels.resize(bits.get(kBinCountBits));
  expect(table.levels.size() <= kDirectBins, "a table has too many bins");
  table.escape_level = static_cast<uint8_t>(bits.get(kLevelBits));
  int32_t level = kMaxLevel;
  for (uint8_t& stored : table.levels) {
    level += bits.signed_golomb(kLevelStepOrder);
    expect(level >= 0 && level <= int32_t{kMaxLevel}, "a table's level is out of range");
    stored = static_cast<uint8_t>(level);
  }
  return table;
}

void write_table(BitWriter& bits, const Table& table) {
  bits.put(static_cast<uint32_t>(table.levels.size()), kBinCountBits);
  bits.put(table.escape_level, kLevelBits);
  int32_t previous = kMaxLevel;
  for (const uint8_t level : table.levels) {
    bits.signed_golomb(level - previous, kLevelStepOrder);
    previous = level;
  }
}

}  // namespace

Frequencies frequencies(const Table& table) {
  struct Run {
    uint32_t begin;
    uint32_t end;
    uint32_t weight;
  };
  std::array<Run, kDirectBins + 1> runs{};
  for (uint32_t bin = 0; bin < table.levels.size(); ++bin)
    runs[bin] = {bin_start(bin), bin_start(bin + 1), weight_of(table.levels[bin])};
  runs.back() = {kEscape, kSymbols, weight_of(table.escape_level)};

  uint64_t weight_left = 0;
  uint32_t symbols_left = 0;
  for (const auto [begin, end, weight] : runs) {
    weight_left += uint64_t{weight} * (end - begin);
    symbols_left += weight > 0 ? end - begin : 0;
  }
  expect(weight_left > 0, "a table is empty");

  // Rare symbols come last, so going backwards spreads the cost of their one slot over the rest.
  Frequencies slots{};
  uint32_t slots_left = kSlots;
  for (const auto& run : std::views::reverse(runs)) {
    for (uint32_t symbol = run.end; run.weight > 0 && symbol-- > run.begin;) {
      const uint64_t scaled = (uint64_t{run.weight} * slots_left) + (weight_left / 2);
      // Most symbols are rare, and need no division.
      const auto share = static_cast<uint32_t>(scaled < 2 * weight_left ? 1 : scaled / weight_left);
      slots[symbol] = static_cast<uint16_t>(std::min(share, slots_left - --symbols_left));
      slots_left -= slots[symbol];
      weight_left -= run.weight;
    }
  }
  return slots;
}

void write_tables(BitWriter& bits, const TableSet& set) {
  for (size_t context = 1; context < kContexts; ++context) {
    bits.put(set.table_of_context[context] - set.table_of_context[context - 1], 1);
  }
  for (const Table& table : set.tables) write_table(bits, table);
}

TableSet read_tables(BitReader& bits) {
  TableSet set;
  for (size_t context = 1; context < kContexts; ++context) {
    set.table_of_context[context] =
        static_cast<uint8_t>(set.table_of_context[context - 1] + bits.get(1));
  }
  set.tables.resize(set.table_of_context.back() + 1U);
  for (Table& table : set.tables) table = read_table(bits);
  return set;
}

}  // namespace ptm::entropy
