#include "formats/common/limits.h"

#include <fmt/core.h>

#include "formats/common/error.h"

namespace ptm {

uint32_t within_limit(uint64_t count, uint32_t limit, std::string_view things) {
  if (count > limit) throw_unsupported(fmt::format("past the limit of {} {}", limit, things));
  return static_cast<uint32_t>(count);
}

}  // namespace ptm
