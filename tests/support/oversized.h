#pragma once

#include "tests/support/files.h"

namespace ptm::test {

/// A small file that is past a limit, or claims more than it holds.
struct Oversized {
  std::string what;
  std::vector<std::string> command;  ///< Under a memory cap of 4 GB.
  std::string cause;                 ///< Part of the message.
};

/// Their checksums are valid.
std::vector<Oversized> write_oversized(const TempFolder& folder);

}  // namespace ptm::test
