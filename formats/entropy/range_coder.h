#pragma once
// Range coding of decisions and symbols. An encoder codes the answer that it is given and a decoder
// ignores it, so one routine serves both. `chance` is that of a yes, in 1/65536.

#include "formats/common/bytes.h"

namespace ptm {

inline constexpr uint32_t kLeastRange = 1U << 24;
inline constexpr uint32_t kMaxPlainBits = 16;
/// The chances of symbols are in 1/2^15.
inline constexpr uint32_t kSymbolBits = 15;

class RangeEncoder {
 public:
  bool code(uint32_t chance, bool yes) {
    top_up();
    const uint32_t bound = (range_ >> 16) * chance;
    low_ += yes ? 0 : bound;
    range_ = yes ? bound : range_ - bound;
    return yes;
  }

  /// Up to kMaxPlainBits bits, each as likely to be 0 as 1.
  uint32_t code_plain(uint32_t count, uint32_t value) {
    top_up();
    range_ >>= count;
    low_ += uint64_t{value} * range_;
    return value;
  }

  /// `Model` gives each symbol a stretch of the numbers below 2^kSymbolBits.
  template <class Model>
  uint32_t code_symbol(const Model& model, uint32_t symbol) {
    top_up();
    const uint32_t unit = range_ >> kSymbolBits;
    low_ += uint64_t{unit} * model.start(symbol);
    range_ = unit * (model.start(symbol + 1) - model.start(symbol));
    return symbol;
  }

  /// How many bytes a decoder has read when it gets this far.
  [[nodiscard]] size_t bytes_read() const { return bytes_.size() + sizeof range_; }
  /// The stream so far, as if it ended here, in `size` bytes: bytes_read() or more.
  [[nodiscard]] Bytes flushed(size_t size) const {
    RangeEncoder rest = *this;
    while (rest.bytes_.size() < size) rest.shift_out();
    return std::move(rest.bytes_);
  }

 private:
  void top_up() {
    for (; range_ < kLeastRange; range_ <<= 8) shift_out();
  }

  void shift_out() {
    if (low_ >> 32 != 0) {
      for (auto byte = bytes_.rbegin(); ++*byte == 0;) ++byte;
    }
    bytes_.push_back(static_cast<uint8_t>(low_ >> 24));
    low_ = (low_ & 0xFFFFFF) << 8;
  }

  uint64_t low_ = 0;
  uint32_t range_ = UINT32_MAX;
  Bytes bytes_;
};

/// The bytes of a stream that have come and are not used yet.
class StreamInput {
 public:
  void feed(ByteSpan bytes) {
    bytes_.erase(bytes_.begin(), bytes_.end() - static_cast<ptrdiff_t>(left()));
    bytes_.insert(bytes_.end(), bytes.begin(), bytes.end());
    next_ = 0;
  }
  [[nodiscard]] size_t left() const { return bytes_.size() - next_; }

 protected:
  uint8_t take() {
    expect(left() > 0, "a stream is shorter than what it codes");
    return bytes_[next_++];
  }
  /// Shows the next two bytes, which must be there, and uses up `count` of them.
  uint32_t take_of_two(uint32_t count) {
    const uint32_t two = (uint32_t{bytes_[next_]} << 8) | bytes_[next_ + 1];
    next_ += count;
    return two;
  }

 private:
  Bytes bytes_;
  size_t next_ = 0;
};

class RangeDecoder : public StreamInput {
 public:
  /// Reads the first bytes, if that is still to do. False while they have not come.
  bool start() {
    if (range_ == 0 && left() >= sizeof code_) [[unlikely]] {
      for (size_t i = 0; i < sizeof code_; ++i) code_ = (code_ << 8) | take();
      range_ = UINT32_MAX;
    }
    return range_ != 0;
  }

  bool code(uint32_t chance, bool /*unknown*/) {
    top_up();
    const uint32_t bound = (range_ >> 16) * chance;
    const bool yes = code_ < bound;
    // Masks, since the compiler would branch on what cannot be predicted.
    const uint32_t no = static_cast<uint32_t>(yes) - 1;
    code_ -= bound & no;
    range_ = bound + ((range_ - bound - bound) & no);
    return yes;
  }

  uint32_t code_plain(uint32_t count, uint32_t /*unknown*/) {
    top_up();
    range_ >>= count;
    const uint32_t value = code_ / range_;
    expect(value >> count == 0, "a stream is not range coded");
    code_ %= range_;
    top_up_early();
    return value;
  }

  template <class Model>
  uint32_t code_symbol(const Model& model, uint32_t /*unknown*/) {
    top_up();
    const uint32_t unit = range_ >> kSymbolBits;
    const uint32_t place = code_ / unit;
    expect(place >> kSymbolBits == 0, "a stream is not range coded");
    const uint32_t symbol = model.symbol_at(place);
    code_ -= unit * model.start(symbol);
    range_ = unit * (model.start(symbol + 1) - model.start(symbol));
    top_up_early();
    return symbol;
  }

 private:
  void top_up() {
    for (; range_ < kLeastRange; range_ <<= 8) code_ = (code_ << 8) | take();
  }

  /// Spares the next top_up() a branch that would go either way.
  void top_up_early() {
    if (left() < 2) return;
    const auto bytes = static_cast<uint32_t>(std::countl_zero(range_ | 1U << 8)) / 8;
    code_ =
        static_cast<uint32_t>(((uint64_t{code_} << 16) | take_of_two(bytes)) >> (16 - (8 * bytes)));
    range_ <<= 8 * bytes;
  }

  uint32_t code_ = 0;
  uint32_t range_ = 0;
};

}  // namespace ptm
