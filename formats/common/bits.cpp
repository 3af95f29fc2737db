#include "formats/common/bits.h"

namespace ptm {
namespace {

constexpr unsigned kMaxGolombBits = 28;

constexpr uint32_t low_bits(uint64_t value, unsigned count) {
  return static_cast<uint32_t>(value & ((uint64_t{1} << count) - 1));
}

}  // namespace

void BitWriter::put(uint32_t value, unsigned count) {
  pending_ |= uint64_t{value} << pending_count_;
  for (pending_count_ += count; pending_count_ >= 8; pending_count_ -= 8, pending_ >>= 8) {
    bytes_.push_back(static_cast<uint8_t>(pending_));
  }
}

void BitWriter::golomb(uint32_t value, unsigned order) {
  const uint32_t high = (value >> order) + 1;
  const auto zeros = static_cast<unsigned>(std::bit_width(high)) - 1;
  put(1U << zeros, zeros + 1);
  put(low_bits(high, zeros), zeros);
  put(low_bits(value, order), order);
}

Bytes BitWriter::take() {
  if (pending_count_ > 0) put(0, 8 - pending_count_);
  return std::move(bytes_);
}

uint64_t BitReader::peek() const {
  const ByteSpan rest = bytes_.subspan(static_cast<size_t>(position_ / 8));
  uint64_t word = 0;
  if (rest.size() >= sizeof word) {
    std::memcpy(&word, rest.data(), sizeof word);
  } else {
    copy_bytes(rest, &word);
  }
  return word >> (position_ % 8);
}

uint32_t BitReader::get(unsigned count) {
  expect(position_ + count <= uint64_t{bytes_.size()} * 8, "a bit stream ends early");
  const uint32_t value = low_bits(peek(), count);
  position_ += count;
  return value;
}

uint32_t BitReader::golomb(unsigned order) {
  const auto zeros = static_cast<unsigned>(std::countr_zero(peek()));
  expect(zeros + order <= kMaxGolombBits, "a number is too long");
  get(zeros + 1);
  const uint32_t high = (1U << zeros) + get(zeros) - 1;
  return (high << order) | get(order);
}

}  // namespace ptm
