#pragma once

#include <algorithm>
#include <vector>

namespace ptm {

/// The value that about that share of them are below. Reorders them; there must be some.
template <class Value>
Value quantile(std::vector<Value>& values, double share) {
  const auto at =
      values.begin() + static_cast<ptrdiff_t>(share * static_cast<double>(values.size()));
  std::ranges::nth_element(values, at);
  return *at;
}

}  // namespace ptm
