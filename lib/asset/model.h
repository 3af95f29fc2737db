#pragma once

#include "formats/gltf/document.h"
#include "formats/gltf/graph.h"
#include "lib/asset/scene.h"

namespace ptm {

/// All of a source, as a glTF document. A Scene is one that has been flattened.
struct Model {
  gltf::Document document;
  std::vector<TextureSource> textures;  ///< Images with equal files share one.
  std::vector<fs::path> files;          ///< All that were read.
  LeftOut left_out;
};

/// Those that no image has. The rest keep their order.
void drop_unused_textures(Model& model);

/// Measures of a document's default scene in its rest pose.
struct Rest {
  glm::dvec3 origin{0};
  Box bounds;
  std::vector<double> areas;  ///< By material, the default one last.
};

/// Throws if it has no size, or is out of reach.
Rest rest_of(const gltf::Graph& graph, const gltf::Accessors& accessors);

/// With a node for each instance, viewpoint and light. Image i has texture i.
gltf::Document document_of(const Scene& scene);

}  // namespace ptm
