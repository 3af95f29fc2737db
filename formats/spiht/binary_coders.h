#pragma once
// Coders of yes-or-no decisions. An encoder codes the answer that it is given and a decoder ignores
// it, so one routine serves both. `chance` is that of a yes, in 1/65536.

#include "formats/common/bytes.h"

namespace ptm::spiht {

inline constexpr uint32_t kLeastRange = 1U << 24;
/// The most that a step reads: the range is topped up before a decision, and again before a sign.
inline constexpr size_t kBytesPerStep = 3;

class RangeEncoder {
 public:
  static constexpr bool kModelled = true;

  bool code(uint32_t chance, bool yes) {
    for (; range_ < kLeastRange; range_ <<= 8) shift_out();
    const uint32_t bound = (range_ >> 16) * chance;
    low_ += yes ? 0 : bound;
    range_ = yes ? bound : range_ - bound;
    return yes;
  }

  /// How many bytes a decoder needs to get this far.
  [[nodiscard]] size_t size() const { return bytes_.size() + sizeof range_ + kBytesPerStep; }
  [[nodiscard]] bool can_step() const { return size() <= limit; }
  /// The stream so far, as if it ended here.
  [[nodiscard]] Bytes flushed() const {
    RangeEncoder rest = *this;
    while (rest.bytes_.size() < size()) rest.shift_out();
    return std::move(rest.bytes_);
  }

  size_t limit = 0;

 private:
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

/// What both decoders read from: the bytes that have come and are not used yet.
class Input {
 public:
  void feed(ByteSpan bytes) {
    bytes_.erase(bytes_.begin(), bytes_.end() - static_cast<ptrdiff_t>(left()));
    bytes_.insert(bytes_.end(), bytes.begin(), bytes.end());
    next_ = 0;
  }

 protected:
  [[nodiscard]] size_t left() const { return bytes_.size() - next_; }
  uint8_t take() { return bytes_[next_++]; }

 private:
  Bytes bytes_;
  size_t next_ = 0;
};

class RangeDecoder : public Input {
 public:
  static constexpr bool kModelled = true;

  bool code(uint32_t chance, bool /*unknown*/) {
    for (; range_ < kLeastRange; range_ <<= 8) code_ = (code_ << 8) | take();
    const uint32_t bound = (range_ >> 16) * chance;
    const bool yes = code_ < bound;
    code_ -= yes ? 0 : bound;
    range_ = yes ? bound : range_ - bound;
    return yes;
  }

  bool can_step() {
    if (range_ == 0) [[unlikely]] {
      if (left() < sizeof code_) return false;
      for (size_t i = 0; i < sizeof code_; ++i) code_ = (code_ << 8) | take();
      range_ = UINT32_MAX;
    }
    return left() >= kBytesPerStep;
  }

 private:
  uint32_t code_ = 0;
  uint32_t range_ = 0;
};

class BitEncoder {
 public:
  static constexpr bool kModelled = false;

  bool code(bool yes) {
    if (count_ % 8 == 0) bytes_.push_back(0);
    bytes_.back() |= static_cast<uint8_t>((yes ? 1 : 0) << (count_++ % 8));
    return yes;
  }

  [[nodiscard]] size_t size() const { return (count_ + 9) / 8; }
  [[nodiscard]] bool can_step() const { return size() <= limit; }
  [[nodiscard]] Bytes flushed() const {
    Bytes bytes = bytes_;
    bytes.resize(size());
    return bytes;
  }

  size_t limit = 0;

 private:
  Bytes bytes_;
  size_t count_ = 0;
};

class BitDecoder : public Input {
 public:
  static constexpr bool kModelled = false;

  bool code(bool /*unknown*/) {
    if (count_ == 0) {
      bits_ = take();
      count_ = 8;
    }
    return ((bits_ >> (8 - count_--)) & 1) != 0;
  }

  [[nodiscard]] bool can_step() const { return count_ >= 2 || left() > 0; }

 private:
  uint32_t bits_ = 0;
  uint32_t count_ = 0;
};

}  // namespace ptm::spiht
