#include "formats/common/pages.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace ptm {

namespace {

constexpr size_t kHugePage = size_t{2} << 20;

}  // namespace

// Both calls are only hints, so it does not matter if they fail.
std::span<uint8_t> prefer_huge_pages([[maybe_unused]] std::span<uint8_t> block) {
#ifdef MADV_HUGEPAGE
  const auto address = reinterpret_cast<uintptr_t>(block.data());
  const size_t skipped = round_up(address, kHugePage) - address;
  if (block.size() < skipped + kHugePage) return {};
  block = block.subspan(skipped, (block.size() - skipped) / kHugePage * kHugePage);
  madvise(block.data(), block.size(), MADV_HUGEPAGE);
  return block;
#else
  return {};
#endif
}

void map_pages(std::span<uint8_t> block, [[maybe_unused]] ForEach for_each) {
  if (block.size() < 2 * kHugePage) return;
  [[maybe_unused]] const std::span<uint8_t> pages = prefer_huge_pages(block);
#ifdef MADV_POPULATE_WRITE
  for_each(pages.size() / kHugePage,
           [&](size_t i) { madvise(&pages[i * kHugePage], kHugePage, MADV_POPULATE_WRITE); });
#endif
}

Bytes zeroed_bytes(size_t size, ForEach for_each) {
  Bytes bytes;
  reserve_mapped(bytes, size, for_each);
  bytes.resize(size);
  return bytes;
}

}  // namespace ptm
