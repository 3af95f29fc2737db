#pragma once

#include <cstdlib>
#include <memory>
#include <new>

#include "formats/common/pages.h"

namespace ptm::spiht {

/// Items that start as 0. calloc() leaves the pages of the fine bands untouched until their turn.
template <class Item>
class Zeros {
 public:
  explicit Zeros(size_t count)
      : items_(static_cast<Item*>(std::calloc(count, sizeof(Item))), std::free) {
    if (!items_) throw std::bad_alloc();
    // A small picture needs only the first of them.
    const size_t coarse = count / 16;
    prefer_huge_pages({reinterpret_cast<uint8_t*>(at(coarse)), (count - coarse) * sizeof(Item)});
  }

  [[nodiscard]] Item* at(size_t index) const { return items_.get() + index; }

 private:
  std::unique_ptr<Item, decltype(&std::free)> items_;
};

}  // namespace ptm::spiht
