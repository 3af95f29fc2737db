#pragma once
// Takes the triangles out of a document, to travel as vertex splits.

#include <set>

#include "formats/model/finish.h"

namespace ptm {

/// What one or more primitives had.
struct SourcePart {
  model::PartSource source;
  Mesh mesh;          ///< With a vertex for each of the topology's, and unit normals.
  std::string place;  ///< Of the first such primitive.
  model::Finish finish = model::Finish::none;
  std::set<uint32_t> materials;  ///< With those of the variants.
  std::set<uint32_t> meshes;
  bool deforms = false;  ///< It has joints or morph targets.
  /// It has an extension that may name vertices by number, and vertices that no triangle uses.
  bool may_be_misnumbered = false;
  size_t dropped_triangles = 0;
};

struct Parting {
  /// Each part has accessors of its own, which state no count and are null.
  gltf::Document document;
  std::vector<SourcePart> parts;  ///< In the order of model::parts_of().
};

/// Unless it is `lossless`, triangles that have no area, and can never get any, are dropped.
Parting take_parts(gltf::Document document, const gltf::Graph& graph, bool lossless);

}  // namespace ptm
