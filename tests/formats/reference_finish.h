#pragma once
// "The finish" of DOCUMENT.md.

#include "tests/formats/reference_parts.h"

namespace ptm::test::reference {

/// `parts` are those of the whole mesh.
void apply_finish(const DocumentDescription& description, Reader finish, Row<PartData>& parts);

}  // namespace ptm::test::reference
