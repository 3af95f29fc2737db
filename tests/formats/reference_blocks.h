#pragma once
// "Blocks" of DOCUMENT.md.

#include "tests/formats/reference_description.h"

namespace ptm::test::reference {

/// Adds the block's views and words to `data`.
void read_block(const DocumentDescription& description, Reader block, DocumentData& data);

}  // namespace ptm::test::reference
