#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace ptm {

/// A ForEach on the shared pool of threads. Calls may nest.
void parallel_for(size_t count, const std::function<void(size_t)>& job);

size_t thread_count();

/// Limits the pool for as long as the result lives.
std::shared_ptr<void> limit_threads(size_t count);

}  // namespace ptm
