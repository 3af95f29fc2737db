#pragma once
// "A part's data" of DOCUMENT.md.

#include "tests/formats/reference_description.h"

namespace ptm::test::reference {

struct PartVertex {
  Int point = 0;
  Row<Words> elements;  ///< By attribute.
};

struct PartData {
  Row<PartVertex> vertices;
  Row<Int> indices;  ///< By corner.
};

Row<PartData> make_parts(const DocumentDescription& description, const SplitMesh& mesh);

}  // namespace ptm::test::reference
