#pragma once
// A fuzzer cannot guess checksums, lengths or Zstandard frames. So its inputs are plain parts, from
// which each target makes a real file, and the readers under test are those that ship.

#include "formats/common/container.h"

namespace ptm::fuzz {

/// Splits at each separator, and adds empty parts until there are `least`.
std::vector<ByteSpan> split(ByteSpan input, size_t least = 1);
Bytes join(std::span<const Bytes> parts);

/// The first part is the fields. Each other one is a section's tag, and then its content, which is
/// compressed if the tag is `compressed`.
Bytes container_of(const Format& format, std::span<const ByteSpan> parts, char compressed = 0);
/// The other way round.
std::vector<Bytes> parts_of(const Format& format, ByteSpan file, char compressed = 0);

/// Makes the last four bytes of the range the checksum of the others, if the bytes hold it.
void reseal(Bytes& bytes, ByteRange range, uint64_t seed);

}  // namespace ptm::fuzz
