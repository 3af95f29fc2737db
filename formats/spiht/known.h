#pragma once
// What a stream has said so far: a byte for each coefficient, and the bits that refine them.

#include "formats/spiht/picture.h"
#include "formats/spiht/zeros.h"

namespace ptm::spiht {

/// A coefficient's byte, in its block's word. It is 0 while the coefficient is insignificant.
struct Mark {
  /// 1 in the plane in which it became significant, then 2, and then 3.
  static constexpr uint8_t kAge = 0x03;
  static constexpr uint8_t kNegative = 0x04;
  /// The rest is that plane, less its lead.
  static constexpr int kPlaneShift = 3;
};

/// In each byte of a block's word.
inline constexpr uint32_t kEachByte = 0x01010101;

inline constexpr uint32_t kSlack = 32;

/// Lists the places from `begin` to `end` whose bytes have any of `bits`, without a branch for
/// each. Those repeat every four bytes from `begin`. It may read kSlack bytes more, and `places`
/// needs room for as many.
std::span<const uint16_t> find_bytes(const void* bytes, uint32_t begin, uint32_t end, uint32_t bits,
                                     uint16_t* places);

/// One bit plane of those of a band's coefficients that it refines, row by row.
struct Refinement {
  static constexpr uint32_t kWordBits = 16;

  std::vector<uint16_t> words;
  size_t count = 0;  ///< Of the bits that have come.
};

struct Known {
  static constexpr uint8_t kUnknownLead = 0x80;

  struct OfBand {
    std::vector<bool> reached_rows;       ///< Of blocks. Nothing is known of the others.
    std::vector<Refinement> refinements;  ///< By plane.
    int last_refined;                     ///< The lowest of those that has any bits.
  };

  explicit Known(const Coding& how);

  [[nodiscard]] size_t cell_of(const Band& band, uint32_t x, uint32_t y) const {
    return coding.leads.cell_of(band, x, y, cell_columns);
  }
  /// The part of a block's lead that is its cell's: 0 until that is known.
  [[nodiscard]] int cell_lead(const Band& band, uint32_t x, uint32_t y) const {
    return band.depth < coding.leads.depths_in_cells ? cells[cell_of(band, x, y)] & Leads::kMost
                                                     : 0;
  }

  /// Those of a band's row whose ages have any of `bits`, by their bytes' places in the row of
  /// blocks.
  std::span<const uint16_t> find_aged(size_t band, uint32_t y, uint8_t bits,
                                      std::vector<uint16_t>& places) const;
  /// Makes a band's significant coefficients a plane older.
  void age(size_t band) const;
  /// Valid until more is known.
  [[nodiscard]] BandRows rows() const;

  const Coding& coding;
  Bands bands;
  Zeros<uint32_t> marks;  ///< By block.
  std::vector<OfBand> of_bands;
  size_t cell_columns;
  std::vector<uint8_t> cells;  ///< Their leads.
};

}  // namespace ptm::spiht
