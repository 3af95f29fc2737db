#pragma once

#include "formats/common/for_each.h"
#include "formats/ptm/header.h"

namespace ptm::lossless {

/// Checks and decodes the bytes of one level. `parent` is the decoded level above it, or null for
/// the smallest. Safe to call from several threads.
Image decode_level(const Header& header, uint32_t level, ByteSpan bytes, const Image* parent,
                   ForEach for_each = for_each_in_turn);

/// Decodes `level` from a prefix of the file; throws "truncated" if that is too short.
Image decode(ByteSpan prefix, uint32_t level = 0, ForEach for_each = for_each_in_turn);

}  // namespace ptm::lossless
