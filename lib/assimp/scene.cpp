#include "lib/assimp/scene.h"

#include <fmt/core.h>

#include <glm/ext/matrix_transform.hpp>

#include "lib/assimp/convert.h"
#include "lib/assimp/document.h"
#include "lib/assimp/fbx_binds.h"
#include "lib/assimp/material.h"

namespace ptm {
namespace {

/// Assimp leaves FBX's axes and unit in the metadata. Returns the scale to metres, if it is FBX.
std::optional<double> read_fbx_conventions(const aiScene& scene, ForeignScene& result) {
  int32_t up = 1;
  int32_t sign = 1;
  if (scene.mMetaData == nullptr || !scene.mMetaData->Get("UpAxis", up)) return std::nullopt;
  scene.mMetaData->Get("UpAxisSign", sign);
  glm::dmat4 turn(1);
  if (up == 2) turn = z_up_to_y_up();
  if (up == 0) turn = {0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
  result.to_y_up = sign < 0 ? glm::scale(glm::dmat4(1), {1, -1, -1}) * turn : turn;
  float centimetres = 1;
  double precise = 1;
  if (scene.mMetaData->Get("UnitScaleFactor", precise)) return precise / 100;
  scene.mMetaData->Get("UnitScaleFactor", centimetres);
  return double{centimetres} / 100;
}

/// Some of Assimp's readers turn the root node to Y up. That turn is taken out and kept
/// apart, so that --up replaces it rather than adds to it.
glm::dmat4 root_transform(const aiScene& scene, std::string_view ending, ForeignScene& result) {
  const glm::dmat4 root = matrix(scene.mRootNode->mTransformation);
  const bool turned = glm::normalize(glm::dvec3(root[2])).y > 0.999 && root[0].x > 0;
  if (turned && (ending == ".dae" || ending == ".3ds" || ending == ".ase" || ending == ".dxf" ||
                 ending == ".ifc")) {
    result.to_y_up = z_up_to_y_up();
    return glm::transpose(z_up_to_y_up()) * root;
  }
  if (ending == ".blend" || ending == ".3mf") result.to_y_up = z_up_to_y_up();
  // An FBX root has no transform of its own. Later versions of Assimp put the conventions there.
  const std::optional<double> unit = read_fbx_conventions(scene, result);
  return unit ? glm::scale(glm::dmat4(1), glm::dvec3(*unit)) : root;
}

struct PlacedNode {
  aiNode* node;
  glm::dmat4 transform;
  bool is_hidden = false;
};

bool is_hidden(const aiNode& node, const Survey& survey) {
  float visibility = 1;
  if (node.mMetaData != nullptr) node.mMetaData->Get("Visibility", visibility);
  return visibility == 0 || survey.hidden.contains(node.mName.C_Str());
}

/// Parents first.
std::vector<PlacedNode> nodes_of(const aiScene& scene, const glm::dmat4& root,
                                 const Survey& survey) {
  std::vector<PlacedNode> nodes = {{scene.mRootNode, root}};
  for (size_t i = 0; i < nodes.size(); ++i) {
    const PlacedNode parent = nodes[i];
    for (aiNode* child : std::span(parent.node->mChildren, parent.node->mNumChildren)) {
      nodes.push_back({child, parent.transform * matrix(child->mTransformation),
                       parent.is_hidden || is_hidden(*child, survey)});
    }
  }
  return nodes;
}

/// Assimp has only floats, which far from zero are coarse.
void note_rounding(const aiScene& scene, std::span<const PlacedNode> nodes, ForeignScene& result) {
  std::vector<Box> boxes(scene.mNumMeshes);
  for (size_t i = 0; i < boxes.size(); ++i) {
    for (const aiVector3D& point :
         std::span(scene.mMeshes[i]->mVertices, scene.mMeshes[i]->mNumVertices))
      boxes[i].add(vec(point));
  }
  glm::dvec3 low(HUGE_VAL);
  glm::dvec3 high(-HUGE_VAL);
  for (const PlacedNode& placed : nodes) {
    for (const unsigned mesh : std::span(placed.node->mMeshes, placed.node->mNumMeshes)) {
      if (mesh >= boxes.size() || boxes[mesh].empty()) continue;
      for (const glm::vec3& corner : {boxes[mesh].min, boxes[mesh].max}) {
        low = glm::min(low, glm::dvec3(placed.transform * glm::dvec4(corner, 1)));
        high = glm::max(high, glm::dvec3(placed.transform * glm::dvec4(corner, 1)));
      }
    }
  }
  const double size = glm::distance(low, high);
  const double distance = glm::length(low + high) / 2;
  const double step = distance * std::numeric_limits<float>::epsilon();
  // Beyond a centimetre, or the grid of a packed model.
  if (distance > 8 * size && step > std::min(0.01, size / (1 << 14))) {
    result.leave_out(
        fmt::format("the precision of coordinates far from zero, which are rounded to about {:.1g} "
                    "(OBJ, PLY and "
                    "glTF keep it)",
                    step));
  }
}

void add_nodes(const aiScene& scene, std::span<const PlacedNode> nodes, ForeignScene& result) {
  for (size_t i = 0; i < nodes.size(); ++i) {
    const aiNode* node = nodes[i].node;
    const glm::dmat4& transform = nodes[i].transform;
    result.leave_out("hierarchy", i > 0 ? node->mNumChildren : 0, true);
    result.leave_out("names", i > 0 && node->mName.length > 0 ? 1 : 0, true);
    for (const unsigned mesh : std::span(node->mMeshes, node->mNumMeshes))
      result.instances.push_back({mesh, transform});
    for (const aiCamera* camera : std::span(scene.mCameras, scene.mNumCameras)) {
      if (camera->mName == node->mName)
        result.cameras.push_back(
            {camera->mName.C_Str(), transform * look_of(*camera), fov_of(*camera)});
    }
  }
}

}  // namespace

void convert_scene(const aiScene& scene, std::string_view ending, ForeignForm form,
                   const Survey& survey, ForeignScene& result) {
  const std::span meshes(scene.mMeshes, scene.mNumMeshes);
  const auto skins = static_cast<size_t>(std::ranges::count_if(meshes, &aiMesh::HasBones));
  add_materials(scene, form, result);
  result.leave_out("lights", scene.mNumLights);
  const glm::dmat4 root =
      glm::scale(root_transform(scene, ending, result), glm::dvec3(survey.metres));
  const std::vector<PlacedNode> nodes = nodes_of(scene, root, survey);
  for (const PlacedNode& placed : nodes) {
    if (placed.is_hidden)
      result.leave_out("hidden meshes", std::exchange(placed.node->mNumMeshes, 0));
  }
  note_rounding(scene, nodes, result);
  if (form == ForeignForm::whole || (form == ForeignForm::flat && skins > 0)) {
    if (ending == ".fbx") mend_fbx_binds(scene);
    add_document(scene, root, result);
    return;
  }
  result.leave_out("animations", scene.mNumAnimations);
  result.leave_out("skins", skins);
  for (const aiMesh* mesh : meshes) {
    std::vector<uint32_t> sources;
    result.meshes.push_back(mesh_of(*mesh, result, sources, true));
  }
  add_nodes(scene, nodes, result);
}

}  // namespace ptm
