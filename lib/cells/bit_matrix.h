#pragma once

#include <bit>
#include <cstdint>
#include <vector>

namespace ptm {

/// A relation between cells.
class BitMatrix {
 public:
  explicit BitMatrix(size_t size) : row_words_((size + 63) / 64), words_(size * row_words_) {}

  [[nodiscard]] bool has(size_t row, size_t column) const {
    return ((words_[(row * row_words_) + (column / 64)] >> (column % 64)) & 1) != 0;
  }
  /// Whether it is new.
  bool add(size_t row, size_t column) {
    if (has(row, column)) return false;
    words_[(row * row_words_) + (column / 64)] |= uint64_t{1} << (column % 64);
    return true;
  }
  /// Ascending.
  [[nodiscard]] std::vector<uint32_t> row(size_t row) const {
    std::vector<uint32_t> columns;
    for (size_t i = 0; i < row_words_; ++i) {
      for (uint64_t word = words_[(row * row_words_) + i]; word != 0; word &= word - 1) {
        columns.push_back(static_cast<uint32_t>(64 * i) +
                          static_cast<uint32_t>(std::countr_zero(word)));
      }
    }
    return columns;
  }

 private:
  size_t row_words_;
  std::vector<uint64_t> words_;
};

}  // namespace ptm
