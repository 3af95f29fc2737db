#include "lib/assimp/scene.h"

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

void add_nodes(const aiScene& scene, const glm::dmat4& root, ForeignScene& result) {
  struct Visit {
    const aiNode* node;
    glm::dmat4 transform;
  };
  std::vector<Visit> visits = {{scene.mRootNode, root}};
  for (size_t i = 0; i < visits.size(); ++i) {
    const auto [node, transform] = visits[i];
    result.leave_out("hierarchy", i > 0 ? node->mNumChildren : 0, true);
    result.leave_out("names", i > 0 && node->mName.length > 0 ? 1 : 0, true);
    for (const unsigned mesh : std::span(node->mMeshes, node->mNumMeshes))
      result.instances.push_back({mesh, transform});
    for (const aiCamera* camera : std::span(scene.mCameras, scene.mNumCameras)) {
      if (camera->mName == node->mName)
        result.cameras.push_back(
            {camera->mName.C_Str(), transform * look_of(*camera), fov_of(*camera)});
    }
    for (const aiNode* child : std::span(node->mChildren, node->mNumChildren)) {
      visits.push_back({child, transform * matrix(child->mTransformation)});
    }
  }
}

}  // namespace

void convert_scene(const aiScene& scene, std::string_view ending, ForeignForm form,
                   ForeignScene& result) {
  const std::span meshes(scene.mMeshes, scene.mNumMeshes);
  const auto skins = static_cast<size_t>(std::ranges::count_if(meshes, &aiMesh::HasBones));
  add_materials(scene, result);
  result.leave_out("lights", scene.mNumLights);
  const glm::dmat4 root = root_transform(scene, ending, result);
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
  add_nodes(scene, root, result);
}

}  // namespace ptm
