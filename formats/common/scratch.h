#pragma once

#include <cstddef>
#include <memory>
#include <type_traits>

#include "formats/common/bytes.h"

namespace ptm {

/// Gives a block back to its thread's pool.
struct ScratchReturn {
  size_t capacity = 0;
  void operator()(void* block) const;
};

std::unique_ptr<void, ScratchReturn> borrow_scratch(size_t size);

/// Uninitialised working memory, aligned for any vector. Each thread keeps the smaller blocks
/// that it has used, because fresh pages for every tile cost as much time as coding the tile.
template <class T>
  requires std::is_trivial_v<T>
class Scratch {
 public:
  explicit Scratch(size_t count = 0)
      : block_(borrow_scratch(checked_size(uint64_t{count} * sizeof(T)))) {}

  [[nodiscard]] T* data() const { return static_cast<T*>(block_.get()); }
  T& operator[](size_t i) const { return data()[i]; }

 private:
  std::unique_ptr<void, ScratchReturn> block_;
};

}  // namespace ptm
