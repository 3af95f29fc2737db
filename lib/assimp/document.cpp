#include "lib/assimp/document.h"

#include <set>

#include "formats/gltf/pose.h"
#include "formats/gltf/writer.h"
#include "lib/assimp/convert.h"
#include "lib/assimp/rig.h"
#include "lib/base/text.h"
#include "lib/import/nodes.h"
#include "lib/import/tidy.h"

namespace ptm {
namespace {

Json named(const aiString& name, Json json = Json::object()) {
  if (name.length > 0) json["name"] = decode_text(as_bytes(name.C_Str()));
  return json;
}

class DocumentMaker {
 public:
  DocumentMaker(const aiScene& scene, ForeignScene& result) : scene_(scene), result_(result) {}

  gltf::Document run(const glm::dmat4& root_transform) && {
    std::set<std::string> animated;
    for (const aiAnimation* clip : std::span(scene_.mAnimations, scene_.mNumAnimations)) {
      for (const aiNodeAnim* channel : std::span(clip->mChannels, clip->mNumChannels))
        animated.insert(channel->mNodeName.C_Str());
    }
    // The root's transform has our units in it, which a clip must not replace.
    std::optional<uint32_t> top;
    glm::dmat4 own = root_transform;
    if (animated.contains(scene_.mRootNode->mName.C_Str())) {
      own = matrix(scene_.mRootNode->mTransformation);
      top = add_node({}, Json::object(), root_transform * glm::inverse(own));
    }
    std::vector<std::pair<const aiNode*, uint32_t>> nodes = {
        {scene_.mRootNode, add_node(top, named(scene_.mRootNode->mName), own)}};
    for (size_t i = 0; i < nodes.size(); ++i) {
      const auto [node, index] = nodes[i];
      by_name_.try_emplace(node->mName.C_Str(), index);
      for (const aiNode* child : std::span(node->mChildren, node->mNumChildren)) {
        const bool moves = animated.contains(child->mName.C_Str());
        nodes.emplace_back(
            child, add_node(index, named(child->mName), matrix(child->mTransformation), moves));
      }
    }
    for (const auto& [node, index] : nodes) add_meshes(*node, index);
    for (const aiCamera* camera : std::span(scene_.mCameras, scene_.mNumCameras))
      add_camera(*camera);
    for (const aiAnimation* clip : std::span(scene_.mAnimations, scene_.mNumAnimations)) {
      if (!add_clip(*clip, by_name_, document_)) result_.leave_out("animations");
    }
    return std::move(document_);
  }

 private:
  Json& node_at(uint32_t index) { return document_.json["nodes"][index]; }

  /// Returns the node that its children belong to. A clip replaces a shear, so one that moves has
  /// none.
  uint32_t add_node(std::optional<uint32_t> parent, const Json& json, const glm::dmat4& transform,
                    bool moves = false) {
    if (!moves || !shears(transform)) return ptm::add_node(document_.json, parent, json, transform);
    result_.leave_out("shear of animated nodes");
    glm::dmat4 upright = transform;
    upright[1] -=
        upright[0] * (glm::dot(upright[0], upright[1]) / glm::dot(upright[0], upright[0]));
    const glm::dvec3 third =
        glm::normalize(glm::cross(glm::dvec3(upright[0]), glm::dvec3(upright[1])));
    upright[2] = glm::dvec4(third * glm::dot(third, glm::dvec3(upright[2])), 0);
    return ptm::add_node(document_.json, parent, json, upright);
  }

  /// Null if it has no triangles.
  Json primitive_of(const aiMesh& source, SkinBuilder* skin) {
    std::vector<uint32_t> sources;
    Mesh mesh = mesh_of(source, result_, sources, !source.HasBones());
    if (mesh.triangles.empty()) return nullptr;
    mend(mesh);
    Json primitive = gltf::add_primitive(document_, mesh);
    if (skin != nullptr) skin->bind(source, sources, primitive, document_);
    return primitive;
  }

  /// A node has one mesh and one skin, so any further ones go to children of its own.
  void attach(uint32_t node, const Json& members) {
    const uint32_t holder =
        node_at(node).contains("mesh") ? add_node(node, Json::object(), glm::dmat4(1)) : node;
    node_at(holder).update(members);
  }

  uint32_t add_mesh(const aiMesh& first, Json primitives) {
    return gltf::append(document_.json, "meshes",
                        named(first.mName, {{"primitives", std::move(primitives)}}));
  }

  void add_meshes(const aiNode& node, uint32_t index) {
    std::vector<const aiMesh*> rigid;
    std::vector<const aiMesh*> skinned;
    for (const unsigned number : std::span(node.mMeshes, node.mNumMeshes)) {
      if (number >= scene_.mNumMeshes) throw Error("a node has a mesh that is out of range");
      (scene_.mMeshes[number]->HasBones() ? skinned : rigid).push_back(scene_.mMeshes[number]);
    }
    const auto [shared, is_new] = rigid_meshes_.try_emplace(rigid);
    Json primitives;
    for (size_t i = 0; is_new && i < rigid.size(); ++i) {
      if (Json primitive = primitive_of(*rigid[i], nullptr); !primitive.is_null())
        primitives.push_back(std::move(primitive));
    }
    if (!primitives.is_null()) shared->second = add_mesh(*rigid[0], std::move(primitives));
    if (shared->second) attach(index, {{"mesh", *shared->second}});
    for (std::span rest(skinned); !rest.empty();) rest = add_skinned(rest, index);
  }

  /// Adds the first, and those after it that can share its skin. Returns the rest.
  std::span<const aiMesh*> add_skinned(std::span<const aiMesh*> meshes, uint32_t node) {
    SkinBuilder skin(by_name_, node);
    const aiMesh& first = *meshes[0];
    Json primitives;
    for (; !meshes.empty() && skin.suits(*meshes[0]); meshes = meshes.subspan(1)) {
      if (Json primitive = primitive_of(*meshes[0], &skin); !primitive.is_null())
        primitives.push_back(std::move(primitive));
    }
    if (!primitives.is_null())
      attach(node,
             {{"mesh", add_mesh(first, std::move(primitives))}, {"skin", skin.add_to(document_)}});
    return meshes;
  }

  void add_camera(const aiCamera& camera) {
    const auto node = by_name_.find(camera.mName.C_Str());
    const Viewpoint view = gltf::viewpoint_of(decode_text(as_bytes(camera.mName.C_Str())),
                                              look_of(camera), fov_of(camera));
    if (node == by_name_.end() || !camera_fault(view).empty()) {
      result_.leave_out("cameras that have no place or direction");
      return;
    }
    const uint32_t index =
        gltf::append(document_.json, "nodes", gltf::add_camera(document_.json, view));
    node_at(node->second)["children"].push_back(index);
  }

  const aiScene& scene_;
  ForeignScene& result_;
  gltf::Document document_ = gltf::empty_document();
  NodesByName by_name_;
  std::map<std::vector<const aiMesh*>, std::optional<uint32_t>> rigid_meshes_;
};

}  // namespace

void add_document(const aiScene& scene, const glm::dmat4& root, ForeignScene& result) {
  gltf::Document document = DocumentMaker(scene, result).run(root);
  result.document = compact_text(document.json);
  for (auto& accessor : document.accessors)
    result.accessors.push_back(*std::exchange(accessor, nullptr));
}

}  // namespace ptm
