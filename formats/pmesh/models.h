#pragma once
// Adaptive models that turn flags and numbers into decisions. Each codes the value that it is
// given, or with a decoder, returns the one that it reads.

#include <algorithm>
#include <array>
#include <numeric>

#include "formats/entropy/numbers.h"

namespace ptm::pmesh {

constexpr int32_t bit_length(uint64_t value) { return static_cast<int32_t>(std::bit_width(value)); }

/// The chances of `kCount` symbols: their shares so far, and later of the recent ones. The loops
/// have a fixed length and 16-bit numbers, so that they compile to a few vector instructions.
template <size_t kCount>
class SymbolModel {
 public:
  using Weights = std::array<uint8_t, kCount>;

  constexpr explicit SymbolModel(const Weights& weights) {
    int32_t total = 0;
    for (const uint8_t weight : weights) total += weight;
    for (int32_t sum = 0; const int16_t i : kIndices) {
      below_[static_cast<size_t>(i)] = static_cast<int16_t>(sum * kTotal / total);
      sum += weights[static_cast<size_t>(i)];
    }
    below_[kCount] = kTotal;
  }

  template <class Coder>
  uint32_t code(Coder& coder, uint32_t symbol) {
    symbol = coder.code_symbol(*this, symbol);
    const int16_t rate = kRates[seen_];
    seen_ += seen_ + 1 < kRates.size() ? 1U : 0U;
#pragma GCC unroll 4
    for (size_t i = 0; i < kCount; ++i) {
      const auto gap = static_cast<int16_t>(
          (kIndices[i] > static_cast<int16_t>(symbol) ? kTotal : 0) - below_[i]);
      below_[i] = static_cast<int16_t>(below_[i] + ((gap * rate) >> 16));
    }
    return symbol;
  }

  /// Every symbol has one place more than it has earned, so that none is impossible.
  [[nodiscard]] uint32_t start(uint32_t symbol) const {
    return static_cast<uint32_t>(below_[symbol]) + symbol;
  }

  [[nodiscard]] uint32_t symbol_at(uint32_t place) const {
    int16_t later = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < kCount; ++i)
      later = static_cast<int16_t>(
          later +
          (static_cast<int16_t>(below_[i] + kIndices[i]) > static_cast<int16_t>(place) ? 1 : 0));
    return static_cast<uint32_t>(kCount - 1) - static_cast<uint32_t>(later);
  }

 private:
  static constexpr int16_t kTotal = (1 << kSymbolBits) - kCount;
  static constexpr auto kIndices = [] {
    std::array<int16_t, kCount> indices{};
    std::iota(indices.begin(), indices.end(), 0);
    return indices;
  }();
  static constexpr auto kRates = [] {
    std::array<int16_t, 245> rates{};
    for (size_t seen = 0; seen < rates.size(); ++seen)
      rates[seen] = static_cast<int16_t>(65536 / (seen + 12));
    return rates;
  }();

  alignas(16) std::array<int16_t, kCount + 1> below_{};
  uint32_t seen_ = 0;
};

/// Compares a number with what was expected, to help with the next.
enum Surprise : uint8_t { kZero, kSmaller, kUsual, kLarger };

/// A number's size in half octaves: 0, 1, 2, 3, 4-5, 6-7, 8-11 and so on.
constexpr int32_t grade_of(uint32_t size) {
  const int32_t rest = std::max(bit_length(size | 1) - 2, 0);
  return (2 * rest) + static_cast<int32_t>(size >> rest);
}

/// Codes errors, whose grade goes roughly with that of some spread that the decoder knows.
class ErrorCoder {
 public:
  /// `trend` is in quarters of a grade, and the error's size must be below 2^31.
  template <class Coder>
  int32_t code(Coder& coder, int32_t trend, Surprise& surprise, int32_t error) {
    const auto size = static_cast<uint32_t>(std::abs(error));
    const int32_t usual = std::max(0, ((trend * (kOne / 4)) + offset_ + (kOne / 2)) >> kOneBits);
    const int32_t least = usual - kUsualSymbol;
    int32_t grade = grade_of(size);
    const bool is_near = grade - least > kFar && grade - least < kSymbols;
    const auto symbol = static_cast<int32_t>(
        models_[usual < kSmall ? static_cast<size_t>(usual) / 2 : kSmall / 2][surprise].code(
            coder, static_cast<uint32_t>(size == 0 ? kNothing
                                         : is_near ? grade - least
                                                   : kFar)));
    if (symbol == kNothing) {
      if (usual < kSmall) learn(-usual);
      surprise = kZero;
      return 0;
    }
    grade = symbol != kFar
                ? least + symbol
                : static_cast<int32_t>(code_bits(coder, 6, static_cast<uint32_t>(grade)));
    expect(grade > 0 && grade < 62, "a number is too long");
    learn(grade - usual);
    surprise = static_cast<Surprise>(kSmaller + static_cast<int>(grade >= usual - 1) +
                                     static_cast<int>(grade > usual + 1));
    const auto rest = static_cast<uint32_t>(std::max((grade / 2) - 1, 0));
    const uint32_t low =
        code_bits(coder, rest + 1, ((size & ((1U << rest) - 1)) << 1) | (error < 0 ? 1 : 0));
    const auto found =
        static_cast<int32_t>(((static_cast<uint32_t>(grade) - (2 * rest)) << rest) | (low >> 1));
    return found * (1 - static_cast<int32_t>(2 * (low & 1)));
  }

 private:
  static constexpr int32_t kOneBits = 8;
  static constexpr int32_t kOne = 1 << kOneBits;
  static constexpr int32_t kSymbols = 32;
  static constexpr int32_t kNothing = 0;
  static constexpr int32_t kFar = 1;
  static constexpr int32_t kUsualSymbol = 18;
  static constexpr int32_t kSmall = 6;

  struct Model : SymbolModel<kSymbols> {
    Model() : SymbolModel(kFirst) {}
    static constexpr SymbolModel kFirst{{16, 4,  1,  1,  1,  1,  1,  1, 1, 2, 2, 3, 4, 6, 8, 11,
                                         14, 18, 22, 24, 22, 17, 11, 7, 4, 2, 1, 1, 1, 1, 1, 1}};
  };

  /// Fast at first, since a small mesh has few numbers to learn from.
  void learn(int32_t grades) {
    offset_ += grades * rate_;
    rate_ = std::max(kOne / 16, rate_ - (rate_ / 4));
  }

  int32_t offset_ = 0;
  int32_t rate_ = kOne;
  std::array<std::array<Model, 4>, (kSmall / 2) + 1> models_;
};

/// Any 32-bit word, by how far it is from the expected one, with wrapping.
template <class Coder>
uint32_t code_word(Coder& coder, ErrorCoder& errors, int32_t trend, Surprise& surprise,
                   uint32_t expected, uint32_t word) {
  // One error is too large for the coder, and shares the code of its neighbour.
  const auto wanted = static_cast<int32_t>(word - expected);
  const int32_t error =
      errors.code(coder, trend, surprise, wanted == INT32_MIN ? INT32_MAX : wanted);
  const uint32_t more = error == INT32_MAX ? code_bits(coder, 1, wanted == INT32_MIN ? 1 : 0) : 0;
  return expected + static_cast<uint32_t>(error) + more;
}

}  // namespace ptm::pmesh
