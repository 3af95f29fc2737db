#pragma once
// The shared encodings and the entropy coder, as plainly as their specifications put them.

#include <xxhash.h>
#include <zstd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <stdexcept>
#include <vector>

namespace ptm::test::reference {

using Int = int64_t;
using Data = std::vector<uint8_t>;

inline void require(bool holds) {
  if (!holds) throw std::runtime_error("the file breaks its specification");
}

inline Int as_signed(Int code) { return code % 2 == 0 ? code / 2 : -(code + 1) / 2; }

/// A vector whose indices are signed, and checked.
template <class T>
struct Row : std::vector<T> {
  using std::vector<T>::vector;
  T& operator[](Int i) { return this->at(static_cast<size_t>(i)); }
  const T& operator[](Int i) const { return this->at(static_cast<size_t>(i)); }
  [[nodiscard]] Int count() const { return std::ssize(*this); }
};

/// Reads bits or bytes.
class Reader {
 public:
  explicit Reader(Data data) : data_(std::move(data)) {}

  Int bits(Int count) {
    Int value = 0;
    for (Int i = 0; i < count; ++i, ++at_) value |= Int{(data_.at(at_ / 8) >> (at_ % 8)) & 1} << i;
    return value;
  }
  Int golomb(Int order) {
    Int zeros = 0;
    while (bits(1) == 0) ++zeros;
    const Int high = (Int{1} << zeros) + bits(zeros) - 1;
    return (high << order) | bits(order);
  }
  Int varint() {
    const Int byte = bits(8);
    return byte < 128 ? byte : byte - 128 + (128 * varint());
  }
  Data bytes(Int count) {
    Data taken;
    for (Int i = 0; i < count; ++i) taken.push_back(static_cast<uint8_t>(bits(8)));
    return taken;
  }
  Data sized() { return bytes(varint()); }
  float f32() { return std::bit_cast<float>(static_cast<uint32_t>(bits(32))); }
  [[nodiscard]] Int left() const { return static_cast<Int>(data_.size() - (at_ / 8)); }
  Data rest() { return bytes(left()); }

 private:
  Data data_;
  size_t at_ = 0;
};

inline Int checksum_of(const Data& data) {
  return static_cast<uint32_t>(XXH3_64bits(data.data(), data.size()));
}

inline Data unzstd(const Data& frame) {
  Data content(ZSTD_getFrameContentSize(frame.data(), frame.size()));
  require(ZSTD_decompress(content.data(), content.size(), frame.data(), frame.size()) ==
          content.size());
  return content;
}

struct Container {
  Data fields;
  std::vector<Data> sections;
};

inline Container read_container(const Data& file) {
  Reader reader(file);
  reader.bytes(4);
  const Int version = reader.bits(8);
  require(version == 1 || version == 2);
  const Int size = reader.bits(32);
  Reader index(reader.bytes(size - 13));
  require(reader.bits(32) == checksum_of(Reader(file).bytes(size - 4)));
  Container container{index.bytes(index.varint())};
  while (index.left() > 0) {
    index.bits(8);
    container.sections.push_back(reader.bytes(index.varint()));
    require(index.bits(32) == checksum_of(container.sections.back()));
  }
  require(reader.left() == 0);
  return container;
}

class Entropy {
 public:
  Entropy(Reader& bits, Reader& words, size_t sets, Int row_length) : bits_(bits), words_(words) {
    while (sets_.size() < sets) sets_.push_back(read_set());
    const Int few = row_length > 64 ? 32 : 16;
    for (Int i = 0; sets > 0 && i < std::min(row_length > 128 ? 64 : few, row_length); ++i)
      states_.push_back(words.bits(32));
  }

  static Int wide_context(Int scale, bool sixteen_bits) {
    const Int s = (std::clamp<Int>(scale, 0, (1 << 20) - 1) * (sixteen_bits ? 8 : 1)) + 8;
    const Int e = static_cast<Int>(std::bit_width(static_cast<uint64_t>(s))) - 1;
    return (4 * (e - 3)) + (s >> (e - 2)) - 4;
  }

  Int value(size_t set, Int x, Int wide) {
    const Int plain = wide < 32 ? 0 : (wide - 28) / 4;
    const Table& table = sets_.at(set).at(static_cast<size_t>(wide - (4 * plain)));
    Int& state = states_[static_cast<size_t>(x) % states_.size()];
    Int offset = state % 2048;
    size_t symbol = 0;
    while (offset >= table.frequency.at(symbol)) offset -= table.frequency[symbol++];
    state = (table.frequency[symbol] * (state / 2048)) + offset;
    if (state < 65536) state = (state << 16) | words_.bits(16);
    escaped |= symbol == 255;
    had_plain_bits |= plain > 0;
    const auto order = static_cast<Int>(std::bit_width(static_cast<uint64_t>(table.limit / 4)));
    const Int high = symbol == 255 ? table.limit + bits_.golomb(order) : static_cast<Int>(symbol);
    return (high << plain) | bits_.bits(plain);
  }

  void finish() const {
    require(words_.left() == 0 && std::ranges::all_of(states_, [](Int s) { return s == 65536; }));
  }

  bool escaped = false;
  bool had_plain_bits = false;

 private:
  struct Table {
    Int limit = 0;
    std::array<Int, 256> frequency{};
  };

  static Int start(Int bin) {
    return bin < 16 ? bin : std::min<Int>(255, (4 + (bin % 4)) << ((bin / 4) - 2));
  }
  static Int weight(Int level) {
    return level == 0 ? 0
                      : std::array<Int, 4>{16, 19, 23, 27}.at(static_cast<size_t>(level % 4))
                            << (level / 4);
  }

  Table read_table() {
    const Int bins = bits_.bits(6);
    std::array<Int, 256> weights{};
    weights[255] = weight(bits_.bits(6));
    for (Int bin = 0, level = 63; bin < bins; ++bin) {
      level += as_signed(bits_.golomb(1));
      for (Int s = start(bin); s < start(bin + 1); ++s)
        weights.at(static_cast<size_t>(s)) = weight(level);
    }
    Table table{start(bins)};
    Int slots = 2048;
    for (size_t s = 256; s-- > 0;) {
      if (weights[s] == 0) continue;
      Int total = 0;
      Int count = 0;
      for (size_t t = 0; t <= s; ++t) {
        total += weights[t];
        count += weights[t] > 0 ? 1 : 0;
      }
      table.frequency[s] =
          std::clamp<Int>(((weights[s] * slots) + (total / 2)) / total, 1, slots - (count - 1));
      slots -= table.frequency[s];
    }
    return table;
  }

  std::vector<Table> read_set() {
    const Int starts_table = (bits_.bits(31) << 1) | 1;
    std::vector<Table> by_context;
    by_context.reserve(32);
    for (int context = 0; context < 32; ++context) {
      by_context.push_back(((starts_table >> context) & 1) == 1 ? read_table() : by_context.back());
    }
    return by_context;
  }

  Reader& bits_;
  Reader& words_;
  std::vector<std::vector<Table>> sets_;
  std::vector<Int> states_;
};

}  // namespace ptm::test::reference
