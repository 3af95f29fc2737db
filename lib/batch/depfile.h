#pragma once

#include <optional>
#include <set>

#include "lib/base/error.h"

namespace ptm {

struct DepfileOptions {
  std::optional<fs::path> path;
  std::optional<fs::path> target;
  bool for_cmake = false;  ///< Which rewrites it, and loses the escapes of # and $.
};

/// Throws if a depfile cannot name the target.
void check_depfile_target(const fs::path& target);

/// Writes a rule that Make and Ninja read alike. A name that one of them would take for syntax is
/// replaced by that of a link to the file. Then the target, if it is there, is made the newest.
void write_depfile(const DepfileOptions& options, const fs::path& target,
                   const std::set<fs::path>& dependencies);

}  // namespace ptm
