#pragma once

#include <cstddef>
#include <functional>

namespace ptm {

/// Calls `job(i)` for each i below `count`, in any order and on any threads, and passes on an
/// exception. The codecs take one of these, so that they bring no thread library of their own.
using ForEach = void (*)(size_t count, const std::function<void(size_t)>& job);

inline void for_each_in_turn(size_t count, const std::function<void(size_t)>& job) {
  for (size_t i = 0; i < count; ++i) job(i);
}

}  // namespace ptm
