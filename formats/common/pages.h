#pragma once

#include "formats/common/bytes.h"
#include "formats/common/for_each.h"

namespace ptm {

/// Faulting in a large image page by page takes as long as decoding it. Returns the part of the
/// block that will get huge pages, where the system has them.
std::span<uint8_t> prefer_huge_pages(std::span<uint8_t> block);

/// Also faults them in, for a fresh block that will all be written.
void map_pages(std::span<uint8_t> block, ForEach for_each = for_each_in_turn);

/// Makes room for `count` items, mapped like that.
template <class Item>
void reserve_mapped(std::vector<Item>& items, size_t count, ForEach for_each = for_each_in_turn) {
  if (count <= items.capacity()) return;
  std::vector<Item> larger;
  larger.reserve(count);
  map_pages({reinterpret_cast<uint8_t*>(larger.data()), count * sizeof(Item)}, for_each);
  larger.assign(items.begin(), items.end());
  items = std::move(larger);
}

/// `size` zeros, mapped like that.
Bytes zeroed_bytes(size_t size, ForEach for_each);

}  // namespace ptm
