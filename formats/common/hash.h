#pragma once

#include <string>

#include "formats/common/bytes.h"

namespace ptm {

/// The low 32 bits of XXH3-64.
uint32_t checksum(ByteSpan bytes, uint64_t seed = 0);

/// XXH3-64 as 16 lower-case hexadecimal digits.
std::string content_name(ByteSpan bytes);

/// XXH3-64.
uint64_t hash64(ByteSpan bytes, uint64_t seed = 0);

}  // namespace ptm
