#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

namespace ptm {

/// A relation between cells. Cells that are far apart are seldom related, so stretches of a row
/// take memory only once they have a member.
class BitMatrix {
 public:
  explicit BitMatrix(size_t size)
      : row_blocks_((size + kBlockBits - 1) / kBlockBits), block_of_(size * row_blocks_) {}

  [[nodiscard]] bool has(size_t row, size_t column) const {
    const Block& block = blocks_[block_of_[(row * row_blocks_) + (column / kBlockBits)]];
    return ((block[column % kBlockBits / 64] >> (column % 64)) & 1) != 0;
  }
  /// Whether it is new.
  bool add(size_t row, size_t column) {
    if (has(row, column)) return false;
    uint32_t& block = block_of_[(row * row_blocks_) + (column / kBlockBits)];
    if (block == 0) {
      block = static_cast<uint32_t>(blocks_.size());
      blocks_.emplace_back();
    }
    blocks_[block][column % kBlockBits / 64] |= uint64_t{1} << (column % 64);
    return true;
  }
  /// Ascending.
  [[nodiscard]] std::vector<uint32_t> row(size_t row) const {
    std::vector<uint32_t> columns;
    uint32_t first = 0;
    for (size_t i = 0; i < row_blocks_; ++i) {
      for (uint64_t word : blocks_[block_of_[(row * row_blocks_) + i]]) {
        for (; word != 0; word &= word - 1)
          columns.push_back(first + static_cast<uint32_t>(std::countr_zero(word)));
        first += 64;
      }
    }
    return columns;
  }

 private:
  static constexpr size_t kBlockBits = 512;
  using Block = std::array<uint64_t, kBlockBits / 64>;

  size_t row_blocks_;
  std::vector<uint32_t> block_of_;
  std::vector<Block> blocks_ = {Block{}};  ///< The first stays empty.
};

}  // namespace ptm
