#include "formats/entropy/tables.h"

#include <algorithm>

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

}  // namespace

Frequencies frequencies(const Table& table) {
  std::array<uint32_t, kSymbols> weights{};
  for (uint32_t bin = 0; bin < table.levels.size(); ++bin) {
    std::fill(&weights[bin_start(bin)], &weights[bin_start(bin + 1)], weight_of(table.levels[bin]));
  }
  weights[kEscape] = weight_of(table.escape_level);

  uint64_t weight_left = 0;
  for (const uint32_t weight : weights) weight_left += weight;
  expect(weight_left > 0, "a table is empty");
  auto symbols_left = static_cast<uint32_t>(kSymbols - std::ranges::count(weights, 0U));

  // Rare symbols come last, so going backwards spreads the cost of their one slot over the rest.
  Frequencies slots{};
  uint32_t slots_left = kSlots;
  for (size_t symbol = kSymbols; symbol-- > 0;) {
    if (weights[symbol] == 0) continue;
    const auto share = static_cast<uint32_t>(
        ((uint64_t{weights[symbol]} * slots_left) + (weight_left / 2)) / weight_left);
    slots[symbol] = static_cast<uint16_t>(std::clamp(share, 1U, slots_left - --symbols_left));
    slots_left -= slots[symbol];
    weight_left -= weights[symbol];
  }
  return slots;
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
