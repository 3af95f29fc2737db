#include "formats/common/pages.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace ptm {

void map_pages([[maybe_unused]] std::span<uint8_t> block, [[maybe_unused]] ForEach for_each) {
#if defined(MADV_HUGEPAGE) && defined(MADV_POPULATE_WRITE)
  constexpr size_t kHugePage = size_t{2} << 20;
  if (block.size() < 2 * kHugePage) return;
  const auto address = reinterpret_cast<uintptr_t>(block.data());
  const size_t skipped = round_up(address, kHugePage) - address;
  const size_t pages = (block.size() - skipped) / kHugePage;
  uint8_t* first = block.data() + skipped;
  // Both are only hints, so it does not matter if they fail.
  madvise(first, pages * kHugePage, MADV_HUGEPAGE);
  for_each(pages,
           [&](size_t i) { madvise(first + (i * kHugePage), kHugePage, MADV_POPULATE_WRITE); });
#endif
}

Bytes zeroed_bytes(size_t size, ForEach for_each) {
  Bytes bytes;
  reserve_mapped(bytes, size, for_each);
  bytes.resize(size);
  return bytes;
}

}  // namespace ptm
