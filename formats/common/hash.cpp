#include "formats/common/hash.h"

#include <fmt/core.h>
#include <xxhash.h>

namespace ptm {

uint64_t hash64(ByteSpan bytes, uint64_t seed) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

uint32_t checksum(ByteSpan bytes, uint64_t seed) {
  return static_cast<uint32_t>(hash64(bytes, seed));
}

std::string content_name(ByteSpan bytes) { return fmt::format("{:016x}", hash64(bytes)); }

}  // namespace ptm
