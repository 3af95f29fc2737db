#pragma once

#include <string>

#include "formats/common/bytes.h"
#include "lib/base/error.h"

namespace ptm {

struct Finished {
  Bytes output;
  int signal = 0;  ///< The one that ended it, if any did.
};

/// Runs a program to its end. It must read all of `input` before it writes much.
Finished run_program(const fs::path& program, std::vector<std::string> arguments, ByteSpan input);

}  // namespace ptm
