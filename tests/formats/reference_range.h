#pragma once
// The range coder, as plainly as its specification puts it.

#include <map>
#include <numeric>
#include <string>

#include "tests/formats/reference_bits.h"

namespace ptm::test::reference {

/// A context or a model: what it is called, and its indices.
using Name = std::pair<std::string, std::vector<Int>>;

class RangeDecoder {
 public:
  /// Takes each byte from `bytes` when it is needed.
  explicit RangeDecoder(Reader& bytes) : bytes_(bytes) {
    for (int i = 0; i < 4; ++i) code_ = (code_ << 8) | bytes_.bits(8);
  }

  bool flag(const std::string& name, const std::vector<Int>& indices = {}) {
    auto& [chance, n] = contexts_.try_emplace({name, indices}, 32768, 0).first->second;
    refill();
    const Int bound = (range_ >> 16) * chance;
    const bool yes = code_ < bound;
    code_ -= yes ? 0 : bound;
    range_ = yes ? bound : range_ - bound;
    chance += ((((yes ? 65504 : 32) - chance) * (32768 / (n + 3))) + 16384) >> 15;
    n = std::min<Int>(n + 1, 125);
    return yes;
  }

  Int plain(Int bits) {
    if (bits > 16) {
      const Int high = plain(bits - 16);
      return (high << 16) | plain(16);
    }
    refill();
    range_ >>= bits;
    const Int value = code_ / range_;
    code_ -= value * range_;
    require(value >> bits == 0);
    return value;
  }

  Int symbol(const Name& model, const std::vector<Int>& weights) {
    const Int total = 32768 - std::ssize(weights);
    auto& [below, n] = models_[model];
    for (Int i = std::ssize(below); i <= std::ssize(weights); ++i) {
      below.push_back(total * std::reduce(weights.begin(), weights.begin() + i) /
                      std::reduce(weights.begin(), weights.end()));
    }
    refill();
    const Int unit = range_ >> 15;
    require(code_ / unit < 32768);
    size_t s = weights.size() - 1;
    while (below[s] + static_cast<Int>(s) > code_ / unit) --s;
    code_ -= unit * (below[s] + static_cast<Int>(s));
    range_ = unit * (below[s + 1] + 1 - below[s]);
    for (size_t i = 0; i < weights.size(); ++i)
      below[i] += (((i > s ? total : 0) - below[i]) * (65536 / (n + 12))) >> 16;
    n = std::min<Int>(n + 1, 244);
    return static_cast<Int>(s);
  }

  Int number(const std::string& model, std::vector<Int> indices = {}) {
    indices.push_back(0);
    Int k = 0;
    while (flag(model, indices)) {
      require(++k < 48);
      indices.back() = std::min<Int>(k, 15);
    }
    Int value = 1;
    for (; k >= 16; k -= 16) value = (value << 16) | plain(16);
    if (k > 0) value = (value << k) | plain(k);
    return value - 1;
  }

  Int number_near(const std::string& model, Int x) { return x + as_signed(number(model)); }

  Row<Int> list(const std::string& name, Int start) {
    Row<Int> members;
    for (Int left = number(name + " length"); left > 0; --left) {
      members.push_back(members.empty() ? number_near(name + " first", start)
                                        : members.back() + 1 + number(name + " skips"));
    }
    return members;
  }

 private:
  void refill() {
    for (; range_ < 1 << 24; range_ <<= 8) code_ = (code_ << 8) | bytes_.bits(8);
  }

  Reader& bytes_;
  Int code_ = 0;
  Int range_ = 0xFFFFFFFF;
  std::map<Name, std::pair<Int, Int>> contexts_;
  std::map<Name, std::pair<std::vector<Int>, Int>> models_;
};

}  // namespace ptm::test::reference
