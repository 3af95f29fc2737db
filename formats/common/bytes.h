#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <new>
#include <span>
#include <string_view>
#include <type_traits>
#include <vector>

#include "formats/common/error.h"

namespace ptm {

static_assert(std::endian::native == std::endian::little, "fields are copied as they lie");

using Bytes = std::vector<uint8_t>;
using ByteSpan = std::span<const uint8_t>;

/// Sizes from files have 64 bits until they pass through here, since size_t may have 32. Throws
/// std::bad_alloc for one that no block of memory can have.
inline size_t checked_size(uint64_t size) {
  if (size > uint64_t{PTRDIFF_MAX}) throw std::bad_alloc();
  return static_cast<size_t>(size);
}

/// The bytes from `begin` up to, but not including, `end`.
struct ByteRange {
  uint64_t begin = 0;
  uint64_t end = 0;

  [[nodiscard]] uint64_t size() const { return end - begin; }
  [[nodiscard]] ByteSpan of(ByteSpan bytes) const {
    expect(begin <= end && end <= bytes.size(), "a range lies outside its file");
    return bytes.subspan(checked_size(begin), checked_size(size()));
  }
  bool operator==(const ByteRange&) const = default;
};

inline ByteSpan as_bytes(std::string_view text) {
  return {reinterpret_cast<const uint8_t*>(text.data()), text.size()};
}

/// As they lie in memory, so they must have no padding.
template <class Item>
  requires std::is_trivially_copyable_v<Item>
ByteSpan bytes_of(const Item& item) {
  return {reinterpret_cast<const uint8_t*>(&item), sizeof item};
}

template <class Item>
ByteSpan bytes_of(const std::vector<Item>& items) {
  return {reinterpret_cast<const uint8_t*>(items.data()), items.size() * sizeof(Item)};
}

inline std::string_view as_text(ByteSpan bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

inline Bytes to_bytes(ByteSpan bytes) { return {bytes.begin(), bytes.end()}; }

/// std::ranges::copy goes byte by byte in GCC 12, and memcpy must not be given a null pointer.
inline void copy_bytes(ByteSpan from, void* to) {
  if (!from.empty()) std::memcpy(to, from.data(), from.size());
}

/// 0, -1, 1, -2... become 0, 1, 2, 3...
constexpr uint64_t zigzag(int64_t value) {
  return (static_cast<uint64_t>(value) << 1) ^ static_cast<uint64_t>(value >> 63);
}

constexpr int64_t unzigzag(uint64_t code) {
  return static_cast<int64_t>(code >> 1) ^ -static_cast<int64_t>(code & 1);
}

template <class T>
constexpr T divide_up(T value, T divisor) {
  return (value + divisor - 1) / divisor;
}

template <class T>
constexpr T round_up(T value, T multiple) {
  return divide_up(value, multiple) * multiple;
}

class ByteWriter {
 public:
  template <class T>
    requires std::is_trivially_copyable_v<T>
  void put(const T& value) {
    append(bytes_of(value));
  }
  void varint(uint64_t value);
  void signed_varint(int64_t value) { varint(zigzag(value)); }
  void append(ByteSpan bytes);
  /// A varint length, then the bytes.
  void sized(ByteSpan bytes);
  /// Appends `size` zeros for the caller to fill.
  uint8_t* grow(uint64_t size);
  /// Makes room for `more` bytes.
  void reserve(uint64_t more) { bytes_.reserve(checked_size(bytes_.size() + more)); }

  [[nodiscard]] ByteSpan bytes() const { return bytes_; }
  Bytes take() { return std::move(bytes_); }

 private:
  Bytes bytes_;
};

/// Reads a piece that is known to be whole, so running past its end is corruption.
class ByteReader {
 public:
  explicit ByteReader(ByteSpan bytes) : rest_(bytes) {}

  template <class T>
    requires std::is_trivially_copyable_v<T>
  T get() {
    T value{};
    std::memcpy(&value, take(sizeof value).data(), sizeof value);
    return value;
  }
  uint64_t varint();
  int64_t signed_varint() { return unzigzag(varint()); }
  /// A varint that must be less than `limit`.
  uint32_t varint_below(uint64_t limit);
  /// The length of a list whose items take a byte or more each; safe to allocate for.
  uint32_t count() { return varint_below(rest_.size()); }
  ByteSpan take(uint64_t size);
  ByteSpan sized() { return take(varint()); }
  ByteSpan take_rest() { return take(rest_.size()); }

  [[nodiscard]] size_t remaining() const { return rest_.size(); }
  void expect_end() const { expect(rest_.empty(), "a piece is longer than its content"); }

 private:
  ByteSpan rest_;
};

}  // namespace ptm
