#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace ptm {

/// The chance of a yes in one context: the mean of the answers so far, and later of the recent
/// ones.
class Estimate {
 public:
  /// In 1/65536, and never so near 0 or 1 that a decision could take more than 12 bits.
  [[nodiscard]] uint32_t chance() const { return static_cast<uint32_t>(chance_); }

  void learn(bool yes) {
    chance_ += ((kMargin + (static_cast<int32_t>(yes) * (65536 - (2 * kMargin))) - chance_) *
                    kRates[answers_] +
                (1 << 14)) >>
               15;
    answers_ += answers_ + 1 < kRates.size() ? 1U : 0U;
  }

 private:
  static constexpr int32_t kMargin = 32;
  static constexpr auto kRates = [] {
    std::array<int32_t, 126> rates{};
    for (size_t answers = 0; answers < rates.size(); ++answers)
      rates[answers] = 32768 / (static_cast<int32_t>(answers) + 3);
    return rates;
  }();

  int32_t chance_ = 32768;
  uint32_t answers_ = 0;
};

/// A table of them, with an index for each size.
template <size_t... kSizes>
class Estimates {
 public:
  template <class... Indices>
  Estimate& operator()(Indices... indices) {
    size_t flat = 0;
    ((flat = (flat * kSizes) + static_cast<size_t>(indices)), ...);
    return estimates_[flat];
  }

 private:
  std::array<Estimate, (kSizes * ...)> estimates_{};
};

}  // namespace ptm
