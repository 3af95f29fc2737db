#include "formats/common/bytes.h"

namespace ptm {

void ByteWriter::varint(uint64_t value) {
  for (; value >= 0x80; value >>= 7) bytes_.push_back(static_cast<uint8_t>(value | 0x80));
  bytes_.push_back(static_cast<uint8_t>(value));
}

void ByteWriter::append(ByteSpan bytes) { bytes_.insert(bytes_.end(), bytes.begin(), bytes.end()); }

void ByteWriter::sized(ByteSpan bytes) {
  varint(bytes.size());
  append(bytes);
}

uint8_t* ByteWriter::grow(uint64_t size) {
  const size_t start = bytes_.size();
  bytes_.resize(checked_size(start + size));
  return bytes_.data() + start;
}

uint64_t ByteReader::varint() {
  uint64_t value = 0;
  for (int shift = 0; shift < 63; shift += 7) {
    const uint8_t byte = take(1)[0];
    value |= uint64_t{byte & 0x7FU} << shift;
    if (byte < 0x80) return value;
  }
  throw_corrupt("a number is too long");
}

uint32_t ByteReader::varint_below(uint64_t limit) {
  const uint64_t value = varint();
  expect(value < limit && value <= UINT32_MAX, "a number is out of range");
  return static_cast<uint32_t>(value);
}

ByteSpan ByteReader::take(uint64_t size) {
  expect(size <= rest_.size(), "a piece is shorter than its content");
  const ByteSpan taken = rest_.first(checked_size(size));
  rest_ = rest_.subspan(taken.size());
  return taken;
}

}  // namespace ptm
