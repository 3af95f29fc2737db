#include "lib/base/parallel.h"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

namespace ptm {

void parallel_for(size_t count, const std::function<void(size_t)>& job) {
  if (count == 1) {
    job(0);
    return;
  }
  // Isolated, so that a thread that waits here does not start on another whole file meanwhile.
  tbb::this_task_arena::isolate(
      [&] { tbb::parallel_for(size_t{0}, count, job, tbb::simple_partitioner()); });
}

size_t thread_count() {
  return std::min(tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism),
                  static_cast<size_t>(tbb::this_task_arena::max_concurrency()));
}

std::shared_ptr<void> limit_threads(size_t count) {
  return std::make_shared<tbb::global_control>(tbb::global_control::max_allowed_parallelism, count);
}

}  // namespace ptm
