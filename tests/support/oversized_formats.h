#pragma once

#include <string>

#include "formats/common/bytes.h"

namespace ptm::test {

/// A small file of one of our formats that is past a limit, or claims more than it holds. Its
/// checksums are valid.
struct OversizedFile {
  std::string name;
  Bytes bytes;
  std::string cause;  ///< Part of the message.
  Bytes map;          ///< For a scene's root: the file that it names.
};

std::vector<OversizedFile> oversized_formats();

std::string repeated(const std::string& text, size_t count);

}  // namespace ptm::test
