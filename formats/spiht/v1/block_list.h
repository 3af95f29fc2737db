#pragma once

#include <array>
#include <memory>
#include <vector>

namespace ptm::spiht::v1 {

/// A list that grows by blocks. A vector would take up to three times its size while it doubles,
/// and std::deque's blocks are too small to be quick.
template <class Item>
class BlockList {
 public:
  [[nodiscard]] size_t size() const { return size_; }
  Item& operator[](size_t i) { return (*blocks_[i / kBlockSize])[i % kBlockSize]; }
  const Item& operator[](size_t i) const { return (*blocks_[i / kBlockSize])[i % kBlockSize]; }

  void push_back(const Item& item) {
    if (size_ == blocks_.size() * kBlockSize) grow();
    (*this)[size_++] = item;
  }
  void shrink_to(size_t size) { size_ = size; }

 private:
  static constexpr size_t kBlockSize = 4096;
  using Block = std::array<Item, kBlockSize>;

  [[gnu::noinline]] void grow() { blocks_.push_back(std::make_unique<Block>()); }

  std::vector<std::unique_ptr<Block>> blocks_;
  size_t size_ = 0;
};

}  // namespace ptm::spiht::v1
