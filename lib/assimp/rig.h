#pragma once
// Assimp's bones and animations as glTF's skins and clips.

#include <assimp/scene.h>

#include "formats/gltf/document.h"

namespace ptm {

/// Assimp names the nodes that it means. Of two with one name, the first counts.
using NodesByName = std::map<std::string, uint32_t>;

/// One skin, for meshes that agree on how each joint was bound.
class SkinBuilder {
 public:
  SkinBuilder(const NodesByName& nodes, uint32_t own_node) : nodes_(nodes), own_node_(own_node) {}

  [[nodiscard]] bool suits(const aiMesh& mesh) const;
  /// Gives the primitive its joints and weights. `sources` has Assimp's number of each vertex.
  void bind(const aiMesh& mesh, std::span<const uint32_t> sources, Json& primitive,
            gltf::Document& document);
  /// Returns its index.
  uint32_t add_to(gltf::Document& document) const;

 private:
  [[nodiscard]] uint32_t node_of(const aiBone& bone) const;
  uint32_t joint_for(uint32_t node, const aiMatrix4x4& inverse_bind);

  const NodesByName& nodes_;
  uint32_t own_node_;
  std::map<uint32_t, uint32_t> joint_of_node_;
  std::vector<uint32_t> joints_;
  std::vector<aiMatrix4x4> inverse_binds_;
};

/// Adds it, unless it moves none of the nodes.
bool add_clip(const aiAnimation& animation, const NodesByName& nodes, gltf::Document& document);

}  // namespace ptm
