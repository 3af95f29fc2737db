#pragma once
// The description of a .ptmodel file of version 2, and what follows from its document.

#include <string>

#include "tests/formats/reference_accessor.h"
#include "tests/formats/reference_pmesh.h"

namespace ptm::test::reference {

/// How an attribute travels. Those from `labels` on are fields of the record.
enum class Way : uint8_t {
  position,
  normal,
  uv0,
  uv1,
  colour,
  tangent,
  labels,
  shares,
  steps,
  directions,
  uvs,
};

struct PartAttribute {
  Int accessor = 0;
  AccessorType type;
  Way way = Way::labels;
  Int field = 0;  ///< Its place in the record, if it is there.
};

struct PartFrame {
  std::array<double, 3> corner{}, step{};
};

struct PartDescription {
  Int indices = 0;  ///< The accessor.
  Row<PartAttribute> attributes;
  RecordLayout records;
  PartFrame frame;
  Int triangles = 0, uv_bits = 0, finish = 0;

  [[nodiscard]] bool has(Way way) const {
    return std::ranges::count(attributes, way, &PartAttribute::way) > 0;
  }
};

struct DocumentDescription {
  Row<Int> texture_sizes;
  std::string json;
  Row<AccessorData> accessors;    ///< Without words.
  std::map<Int, Int> view_sizes;  ///< Of those that are not null.
  Row<PartDescription> parts;
  Row<Int> faceted;  ///< By group: 0 or 1.
  Data first_block;
  Row<Int> block_sizes;
  Int finish_size = 0;
  MeshLayout layout;
  Int colour_scale = 0, vertices = 0, triangles = 0, mesh_size = 0;
};

DocumentDescription read_document_description(Reader stream);

}  // namespace ptm::test::reference
