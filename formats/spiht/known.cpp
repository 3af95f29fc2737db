#include "formats/spiht/known.h"

namespace ptm::spiht {
namespace {

/// Puts magnitudes together, with a place in each of each band's refinements.
class Values {
 public:
  explicit Values(const Known& known)
      : known_(&known), places_(known.bands.all.size() * known.coding.planes) {}

  void operator()(size_t number, uint32_t y, int32_t* row) {
    const Known& known = *known_;
    const Band band = known.bands.all[number];
    const std::span<const uint16_t> found = known.find_aged(number, y, Mark::kAge, found_);
    if (found.empty()) return;
    const auto* marks =
        reinterpret_cast<const uint8_t*>(known.marks.at(band.block_grid.at(0, y / 2)));
    entries_.resize(std::max(entries_.size(), found.size()));
    growing_.resize(entries_.size());
    const int band_lead = known.coding.leads.of(band);
    const bool in_cells = band.depth < known.coding.leads.depths_in_cells;
    const int last = known.of_bands[number].last_refined;
    size_t count = 0;
    for (size_t i = 0; i < found.size(); ++i) {
      const int lead = band_lead + (in_cells ? known.cell_lead(band, found[i] / 4U, y / 2) : 0);
      const int plane = marks[found[i]] >> Mark::kPlaneShift;
      entries_[i] = {1U << plane, static_cast<uint8_t>(plane), static_cast<uint8_t>(lead),
                     static_cast<uint8_t>(plane + lead)};
      growing_[count] = static_cast<uint16_t>(i);
      count += plane + lead > last ? 1U : 0U;
    }
    for (int plane = last; count > 0 && plane < known.coding.planes; ++plane)
      count = refine(number, plane, count);
    const uint64_t step = known.coding.step_of(band);
    for (size_t i = 0; i < found.size(); ++i) {
      const Entry& entry = entries_[i];
      const uint32_t x = band.column_of(found[i] / 4U, found[i] % 4U);
      if (x >= band.size.width) break;
      row[x] = Coding::value_of(Coding::estimate(entry.magnitude >> entry.plane, entry.plane), step,
                                (marks[found[i]] & Mark::kNegative) != 0);
    }
  }

 private:
  struct Entry {
    uint32_t magnitude;
    uint8_t plane;  ///< The last of its own that is known.
    uint8_t lead;
    uint8_t first;  ///< The stream's plane in which it became significant.
  };

  /// Gives a bit to each that is growing, and returns how many have one in the plane above. Few go
  /// far, and a loop for each coefficient would mispredict its end.
  size_t refine(size_t number, int plane, size_t count) {
    const Refinement& bits = known_->of_bands[number].refinements[static_cast<size_t>(plane)];
    size_t& shared = places_[(number * known_->coding.planes) + static_cast<size_t>(plane)];
    size_t place = shared;
    size_t kept = 0;
    for (const uint16_t i : std::span(growing_).first(count)) {
      Entry& entry = entries_[i];
      if (const int own = plane - entry.lead; own >= 0 && place < bits.count) {
        entry.magnitude |= ((uint32_t{bits.words[place / Refinement::kWordBits]} >>
                             (place % Refinement::kWordBits)) &
                            1U)
                           << own;
        entry.plane = std::min(entry.plane, static_cast<uint8_t>(own));
        ++place;
      }
      growing_[kept] = i;
      kept += entry.first > plane + 1 ? 1U : 0U;
    }
    shared = place;
    return kept;
  }

  const Known* known_;
  std::vector<size_t> places_;
  std::vector<uint16_t> found_;
  std::vector<Entry> entries_;
  std::vector<uint16_t> growing_;
};

}  // namespace

std::span<const uint16_t> find_bytes(const void* bytes, uint32_t begin, uint32_t end, uint32_t bits,
                                     uint16_t* places) {
  // For each set of eight places, those that are in it, and how many.
  struct Found {
    std::array<uint16_t, 8> places;
    size_t count;
  };
  static const auto kFound = [] {
    std::array<Found, 256> found{};
    for (size_t set = 0; set < found.size(); ++set) {
      for (uint16_t i = 0; i < 8; ++i) {
        if ((set >> i & 1) != 0) found[set].places[found[set].count++] = i;
      }
    }
    return found;
  }();
  constexpr uint64_t kTwice = 0x100000001;
  constexpr uint64_t kGather = 0x0102040810204080;
  constexpr uint64_t kEachPlace = 0x0001000100010001;
  size_t count = 0;
  for (uint32_t at = begin; at < end; at += kSlack) {
    std::array<uint64_t, kSlack / 8> words{};
    std::memcpy(words.data(), static_cast<const uint8_t*>(bytes) + at, kSlack);
    if (((words[0] | words[1] | words[2] | words[3]) & (bits * kTwice)) == 0) continue;
    for (uint64_t first = at * kEachPlace; const uint64_t word : words) {
      const uint64_t any =
          (((word & (bits * kTwice)) + (0x7F * kTwice * kEachByte)) >> 7) & (kEachByte * kTwice);
      const Found& found = kFound[static_cast<size_t>((any * kGather) >> 56)];
      auto halves = std::bit_cast<std::array<uint64_t, 2>>(found.places);
      for (uint64_t& half : halves) half += first;
      std::memcpy(places + count, halves.data(), sizeof halves);
      count += found.count;
      first += 8 * kEachPlace;
    }
  }
  while (count > 0 && places[count - 1] >= end) --count;
  return {places, count};
}

Known::Known(const Coding& how)
    : coding(how),
      bands(how.shape),
      marks(bands.block_map_size + kSlack),
      cell_columns(how.leads.cells(how.shape).width),
      cells(how.leads.cells(how.shape).area(), kUnknownLead) {
  for (const Band& band : bands.all)
    of_bands.push_back({std::vector<bool>(band.blocks.height, band.is_root),
                        std::vector<Refinement>(how.planes), how.planes});
}

std::span<const uint16_t> Known::find_aged(size_t band, uint32_t y, uint8_t bits,
                                           std::vector<uint16_t>& places) const {
  if (!of_bands[band].reached_rows[y / 2]) return {};
  const Band& own = bands.all[band];
  places.resize(std::max(places.size(), (4 * size_t{own.blocks.width}) + kSlack));
  return find_bytes(marks.at(own.block_grid.at(0, y / 2)), 0, 4 * own.blocks.width,
                    bits * kEachByte & own.bytes_of_row(y), places.data());
}

void Known::age(size_t band) const {
  const Band& own = bands.all[band];
  for (uint32_t y = 0; y < own.blocks.height; ++y) {
    if (!of_bands[band].reached_rows[y]) continue;
    uint32_t* row = marks.at(own.block_grid.at(0, y));
    const auto make_older = [](uint32_t& word) { word += (word ^ (word >> 1)) & kEachByte; };
    // A fixed count lets the compiler use vectors.
    constexpr uint32_t kGroup = 8;
    uint32_t x = 0;
    for (const uint32_t width = own.blocks.width; x + kGroup <= width; x += kGroup)
      for (uint32_t& word : std::span<uint32_t, kGroup>(row + x, kGroup)) make_older(word);
    std::for_each(row + x, row + own.blocks.width, make_older);
  }
}

BandRows Known::rows() const { return Values(*this); }

}  // namespace ptm::spiht
