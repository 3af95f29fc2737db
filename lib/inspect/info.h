#pragma once

#include "lib/base/error.h"
#include "lib/base/json.h"

namespace ptm {

struct Description {
  Json json;
  std::vector<std::string> lines;
};

/// Of any output of ours. A texture may be cut short after its header.
Description describe_file(const fs::path& path);

}  // namespace ptm
