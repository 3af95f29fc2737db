#include "formats/common/scratch.h"

#include <algorithm>
#include <bit>
#include <new>
#include <vector>

namespace ptm {
namespace {

constexpr std::align_val_t kAlignment{64};
constexpr size_t kMaxBlocks = 64;
constexpr size_t kLargestKept = size_t{16} << 20;

class Pool {
 public:
  Pool() { blocks_.reserve(kMaxBlocks); }
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;
  ~Pool() {
    for (const Block& block : blocks_) operator delete(block.memory, kAlignment);
  }

  std::unique_ptr<void, ScratchReturn> take(size_t size) {
    // The smallest that fits, and of those the last returned, which is likeliest to be cached.
    auto best = blocks_.end();
    for (auto block = blocks_.begin(); block != blocks_.end(); ++block) {
      if (block->capacity < size) continue;
      if (best == blocks_.end() || block->capacity <= best->capacity) best = block;
    }
    if (best == blocks_.end()) {
      return {operator new(std::bit_ceil(size), kAlignment), {std::bit_ceil(size)}};
    }
    const Block block = *best;
    blocks_.erase(best);
    return {block.memory, {block.capacity}};
  }

  void give(void* memory, size_t capacity) {
    if (blocks_.size() == kMaxBlocks) {
      operator delete(blocks_.front().memory, kAlignment);
      blocks_.erase(blocks_.begin());
    }
    blocks_.push_back({memory, capacity});
  }

 private:
  struct Block {
    void* memory;
    size_t capacity;
  };
  std::vector<Block> blocks_;
};

Pool& pool() {
  thread_local Pool blocks;
  return blocks;
}

#ifdef __SANITIZE_ADDRESS__
constexpr bool kPooled = false;  // Reused and oversized blocks would hide overruns.
#else
constexpr bool kPooled = true;
#endif

}  // namespace

void ScratchReturn::operator()(void* block) const {
  if (kPooled && capacity <= kLargestKept) {
    pool().give(block, capacity);
  } else {
    operator delete(block, kAlignment);
  }
}

std::unique_ptr<void, ScratchReturn> borrow_scratch(size_t size) {
  if (size == 0) return {nullptr, {0}};
  if (kPooled && size <= kLargestKept) return pool().take(size);
  return {operator new(size, kAlignment), {size}};
}

}  // namespace ptm
