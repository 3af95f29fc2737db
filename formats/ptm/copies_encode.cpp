#include <cstring>
#include <map>

#include "formats/ptm/copies.h"
#include "formats/ptm/pixel_value.h"

namespace ptm::lossless {
namespace {

using Offset = std::pair<int32_t, int32_t>;
using Key = std::array<uint64_t, 4>;

constexpr auto kCell = static_cast<int32_t>(kCellSide);

/// Whether the source is all in cells that come earlier.
bool leads_back(const Offset& offset) {
  return offset.second >= kCell || (offset.second >= 0 && offset.first >= kCell);
}

/// Runs of pixels are noted at each cell's left edge, and looked for along each cell's top. So a
/// copy at any offset meets its source about once for each cell.
std::vector<Offset> common_offsets(const Image& level) {
  constexpr size_t kMostOffsets = 24;
  constexpr uint32_t kLeastVotes = 8;
  struct Seen {
    uint32_t check;
    uint16_t x;
    uint16_t y;
  };
  const size_t step = level.shape.pixel_size();
  const auto slot_bits = static_cast<int>(std::bit_width(level.shape.pixel_count() / kCellSide));
  std::vector<Seen> seen(size_t{1} << slot_bits);
  const auto for_each_run = [&](uint32_t across, uint32_t down, const auto& visit) {
    for (uint32_t y = 0; y < level.shape.height; y += down) {
      for (uint32_t x = 0; (x * step) + sizeof(Key) <= level.shape.row_size(); x += across) {
        Key key{};
        std::memcpy(&key, level.pixel(x, y), sizeof key);
        if (std::memcmp(&key, level.pixel(x + 1, y), 2 * sizeof(uint64_t)) == 0) continue;
        uint64_t hash = 0;
        for (const uint64_t word : key) hash = std::rotl(hash + word, 29) * kHashFactor;
        visit(seen[static_cast<size_t>(hash >> (64 - slot_bits))],
              Seen{static_cast<uint32_t>(hash >> 8) | 1, static_cast<uint16_t>(x),
                   static_cast<uint16_t>(y)});
      }
    }
  };
  for_each_run(kCellSide, 1, [](Seen& slot, const Seen& run) { slot = run; });
  std::map<Offset, uint32_t> votes;
  for_each_run(1, kCellSide, [&](const Seen& slot, const Seen& run) {
    if (slot.check != run.check) return;
    for (const int32_t sign : {1, -1}) {
      const Offset offset(sign * (slot.x - run.x), sign * (slot.y - run.y));
      if (leads_back(offset)) ++votes[offset];
    }
  });
  std::vector<Offset> offsets;
  for (const auto& [offset, count] : votes) {
    if (count >= kLeastVotes) offsets.push_back(offset);
  }
  std::ranges::stable_sort(offsets, std::greater(),
                           [&](const Offset& offset) { return votes[offset]; });
  offsets.resize(std::min(offsets.size(), kMostOffsets));
  return offsets;
}

bool is_copy(const Image& level, uint32_t x, uint32_t y, const Offset& offset) {
  const uint32_t from_x = x - static_cast<uint32_t>(offset.first);
  const uint32_t from_y = y - static_cast<uint32_t>(offset.second);
  if (from_x > level.shape.width - kCellSide || from_y > level.shape.height - kCellSide)
    return false;
  for (uint32_t row = 0; row < kCellSide; ++row) {
    if (std::memcmp(level.pixel(x, y + row), level.pixel(from_x, from_y + row),
                    kCellSide * level.shape.pixel_size()) != 0)
      return false;
  }
  return true;
}

/// A calm cell costs less in its tile.
bool is_busy(const Image& level, uint32_t x, uint32_t y) {
  constexpr size_t kLeastChanges = 48;
  const size_t step = level.shape.pixel_size();
  size_t changes = 0;
  for (uint32_t row = 1; row < kCellSide; ++row) {
    const uint8_t* samples = level.pixel(x, y + row);
    const uint8_t* above = level.pixel(x, y + row - 1);
    for (size_t i = step; i < kCellSide * step; ++i)
      changes += samples[i] != samples[i - step] && samples[i] != above[i] ? 1 : 0;
    if (changes >= kLeastChanges) return true;
  }
  return false;
}

}  // namespace

Copies find_copies(const Image& level) {
  constexpr uint32_t kLeastCells = 16;
  const uint32_t columns = level.shape.width / kCellSide;
  const uint32_t cells = columns * (level.shape.height / kCellSide);
  std::vector<Offset> offsets =
      cells >= kLeastCells ? common_offsets(level) : std::vector<Offset>();
  Copies copies;
  size_t copied = 0;
  for (uint32_t cell = 0; cell < cells && !offsets.empty(); ++cell) {
    const uint32_t x = cell % columns * kCellSide;
    const uint32_t y = cell / columns * kCellSide;
    if (!is_busy(level, x, y)) continue;
    const auto found = std::ranges::find_if(
        offsets, [&](const Offset& offset) { return is_copy(level, x, y, offset); });
    if (found == offsets.end()) continue;
    const bool goes_on = found == offsets.begin() && !copies.empty() &&
                         copies.back().first + copies.back().count == cell;
    if (!goes_on) copies.push_back({cell, 0, found->first, found->second});
    ++copies.back().count;
    ++copied;
    // The last one that served is tried first.
    std::rotate(offsets.begin(), found, found + 1);
  }
  return 50 * copied > cells ? copies : Copies();
}

std::vector<bool> blank_out(const Copies& copies, const Image& parent, Image& level) {
  const uint32_t columns = level.shape.width / kCellSide;
  std::vector<bool> is_blank(copies.empty() ? 0
                                            : size_t{columns} * (level.shape.height / kCellSide));
  for (const CellCopy& copy : copies) {
    for (uint32_t cell = copy.first; cell < copy.first + copy.count; ++cell) {
      is_blank[cell] = true;
      for (uint32_t i = 0; i < kCellSide * kCellSide; ++i) {
        const uint32_t x = (cell % columns * kCellSide) + (i % kCellSide);
        const uint32_t y = (cell / columns * kCellSide) + (i / kCellSide);
        std::copy_n(parent.pixel(x / 2, y / 2), level.shape.pixel_size(), level.pixel(x, y));
      }
    }
  }
  return is_blank;
}

void write_copies(ByteWriter& out, const Copies& copies) {
  out.varint(copies.size());
  for (uint32_t next = 0; const auto [first, count, dx, dy] : copies) {
    for (const uint64_t number : {uint64_t{first - next}, uint64_t{count}, zigzag(dx), zigzag(dy)})
      out.varint(number);
    next = first + count;
  }
}

}  // namespace ptm::lossless
