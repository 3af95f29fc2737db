#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>

namespace ptm::spiht {

/// The chances of the 16 patterns in which a block's coefficients can become significant together.
/// One symbol takes far less time than four decisions.
class Patterns {
 public:
  static constexpr uint32_t kCount = 16;
  static constexpr uint32_t kBits = 15;

  /// The last symbol gains from rounding, and no change is the commonest. This is its own inverse.
  static uint32_t symbol_of(uint32_t pattern) { return kCount - 1 - pattern; }

  explicit Patterns(std::span<const uint64_t, kCount> weights) {
    uint64_t total = 0;
    for (const uint64_t weight : weights) total += weight;
    uint64_t below = 0;
    for (uint32_t i = 0; i < kCount; below += weights[i++])
      starts_[i] = static_cast<uint16_t>(i + (below * (kTotal - kCount) / total));
    starts_.back() = kTotal;
  }

  /// Each has a stretch of the numbers below 2^kBits.
  [[nodiscard]] uint32_t start(uint32_t symbol) const { return starts_[symbol]; }
  [[nodiscard]] uint32_t end(uint32_t symbol) const { return starts_[symbol + 1]; }

  [[nodiscard]] uint32_t symbol_at(uint32_t place) const {
    const auto [low, high] = halves();
    const auto own = static_cast<int16_t>(place);
    const auto beyond = std::bit_cast<std::array<uint64_t, 2>>(-(low > own) - (high > own));
    return kCount - 1 - static_cast<uint32_t>(((beyond[0] + beyond[1]) * 0x0001000100010001) >> 48);
  }

  void learn(uint32_t symbol) {
    const int rate = kRates[seen_];
    auto moved = halves();
    const auto goal = std::bit_cast<Halves>(kGoals[symbol]);
    moved[0] += (goal[0] - moved[0]) >> rate;
    moved[1] += (goal[1] - moved[1]) >> rate;
    std::memcpy(starts_.data(), moved.data(), sizeof moved);
    seen_ = static_cast<uint8_t>(seen_ + (seen_ < UINT8_MAX ? 1 : 0));
  }

 private:
  using Lanes = int16_t __attribute__((vector_size(16)));
  using Halves = std::array<Lanes, 2>;
  static constexpr uint32_t kTotal = 1 << kBits;

  /// By how many symbols it has seen.
  static constexpr auto kRates = [] {
    std::array<uint8_t, 256> rates{};
    for (size_t seen = 0; seen < rates.size(); ++seen)
      rates[seen] = seen < 4 ? 5 : (seen < 32 ? 6 : 7);
    rates.back() = 8;
    return rates;
  }();
  /// The starts if that symbol were as sure as any can be.
  alignas(16) static constexpr auto kGoals = [] {
    std::array<std::array<int16_t, kCount>, kCount> goals{};
    for (uint32_t symbol = 0; symbol < kCount; ++symbol) {
      for (uint32_t i = 0; i < kCount; ++i)
        goals[symbol][i] = static_cast<int16_t>(i + (i > symbol ? kTotal - kCount : 0));
    }
    return goals;
  }();

  [[nodiscard]] Halves halves() const {
    Halves both;
    std::memcpy(both.data(), starts_.data(), sizeof both);
    return both;
  }

  std::array<uint16_t, kCount + 1> starts_{};
  uint8_t seen_ = 0;
};

}  // namespace ptm::spiht
