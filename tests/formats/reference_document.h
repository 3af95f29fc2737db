#pragma once
// A plain reader of version 2 of .ptmodel, written from DOCUMENT.md and sharing no code with the
// real one.

#include <string>

#include "tests/formats/reference_accessor.h"

namespace ptm::test::reference {

struct DocumentContent : DocumentData {
  std::string json;
  bool finished = false;  ///< Whether a finish was applied.
};

/// From the whole units of a prefix, which must hold the description.
DocumentContent decode_document(const Data& prefix);

}  // namespace ptm::test::reference
