#pragma once
// Static frequency tables for values whose expected size is known; see SPEC.md beside this file.

#include <array>
#include <vector>

#include "formats/common/bits.h"

namespace ptm::entropy {

inline constexpr unsigned kPrecision = 11;
inline constexpr uint32_t kSlots = 1U << kPrecision;
inline constexpr uint32_t kSymbols = 256;
/// Stands for any value that the table has no symbol for.
inline constexpr uint32_t kEscape = kSymbols - 1;
inline constexpr uint32_t kContexts = 32;
/// Symbols share a weight in bins: one each up to 15, then four to an octave, then the escape.
inline constexpr uint32_t kDirectBins = 32;

constexpr uint32_t bin_start(uint32_t bin) {
  return bin < 16 ? bin : std::min(kEscape, (4 + (bin % 4)) << ((bin / 4) - 2));
}

/// A distribution as it is stored. A level is a logarithm of a symbol's weight; 0 means never.
struct Table {
  std::vector<uint8_t> levels;  ///< One for each bin that has symbols.
  uint8_t escape_level = 0;

  /// The first value that needs the escape.
  [[nodiscard]] uint32_t limit() const { return bin_start(static_cast<uint32_t>(levels.size())); }
};

inline constexpr uint32_t kLevelsPerOctave = 4;
inline constexpr uint32_t kMaxLevel = 63;

/// Slots for each symbol; they sum to kSlots.
using Frequencies = std::array<uint16_t, kSymbols>;
Frequencies frequencies(const Table& table);

/// Tables for all contexts. Neighbouring contexts may share one.
struct TableSet {
  std::vector<Table> tables;
  std::array<uint8_t, kContexts> table_of_context{};
};

void write_tables(BitWriter& bits, const TableSet& set);
TableSet read_tables(BitReader& bits);

/// The Exp-Golomb order of an escaped value's excess over the limit.
constexpr unsigned escape_order(uint32_t limit) {
  return static_cast<unsigned>(std::bit_width(limit / 4));
}

/// A context past the last is brought back by whole octaves, and the value's low bits go plainly.
constexpr uint32_t plain_bits(uint32_t wide_context) {
  return wide_context < kContexts ? 0 : (wide_context - (kContexts - 4)) / 4;
}

constexpr uint32_t table_context(uint32_t wide_context) {
  return wide_context - (4 * plain_bits(wide_context));
}

/// How many rANS states take turns along a row. More decode faster; each costs about 3 bytes.
constexpr uint32_t state_count(uint32_t row_length) {
  return row_length > 128 ? 64 : (row_length > 64 ? 32 : 16);
}
inline constexpr uint32_t kMaxStates = 64;
inline constexpr uint32_t kInitialState = 1U << 16;

}  // namespace ptm::entropy
