#pragma once

#include <cstdint>
#include <numeric>
#include <vector>

namespace ptm {

/// Union-find over the numbers below a size.
class DisjointSets {
 public:
  explicit DisjointSets(size_t size) : parents_(size) {
    std::iota(parents_.begin(), parents_.end(), 0U);
  }

  /// The member that stands for its set.
  uint32_t find(uint32_t member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }
  /// What stood for the set of `kept` then stands for both.
  void join(uint32_t kept, uint32_t other) { parents_[find(other)] = find(kept); }

 private:
  std::vector<uint32_t> parents_;
};

}  // namespace ptm
