#include "lib/assimp/scene.h"

#include <assimp/scene.h>

#include <glm/ext/matrix_transform.hpp>
#include <set>
#include <unordered_map>

#include "formats/common/hash.h"
#include "lib/assimp/material.h"
#include "lib/import/triangulate.h"

namespace ptm {
namespace {

glm::vec3 vec(const aiVector3D& v) { return {v.x, v.y, v.z}; }

glm::dmat4 matrix(const aiMatrix4x4& m) {
  return {m.a1, m.b1, m.c1, m.d1, m.a2, m.b2, m.c2, m.d2,
          m.a3, m.b3, m.c3, m.d3, m.a4, m.b4, m.c4, m.d4};
}

struct VertexHash {
  size_t operator()(const Vertex& vertex) const { return hash64(bytes_of(vertex)); }
};

Vertex vertex_of(const aiMesh& mesh, const Attributes& has, unsigned i) {
  if (i >= mesh.mNumVertices) throw Error("a face has an index that is out of range");
  Vertex vertex{.position = vec(mesh.mVertices[i])};
  if (has.normals) vertex.normal = vec(mesh.mNormals[i]);
  for (size_t set = 0; set < has.uv_sets; ++set) {
    vertex.uv[set] = {mesh.mTextureCoords[set][i].x, 1 - mesh.mTextureCoords[set][i].y};
  }
  if (has.colors) {
    const aiColor4D& c = mesh.mColors[0][i];
    vertex.color = {linear_from_srgb(c.r), linear_from_srgb(c.g), linear_from_srgb(c.b), c.a};
  }
  return vertex;
}

/// Joins equal vertices itself: Assimp's step for that ignores colours and second UVs.
Mesh mesh_of(const aiMesh& source, std::set<std::string>& left_out) {
  Mesh mesh{.material = source.mMaterialIndex,
            .attributes = {.normals = source.HasNormals(), .colors = source.HasVertexColors(0)}};
  while (mesh.attributes.uv_sets < kUvSets && source.HasTextureCoords(mesh.attributes.uv_sets))
    ++mesh.attributes.uv_sets;
  if (source.HasBones()) left_out.insert("skins");
  if (!source.HasFaces()) left_out.insert("points");
  std::unordered_map<Vertex, uint32_t, VertexHash> index_of(source.mNumVertices);
  std::vector<uint32_t> polygon;
  for (const aiFace& face : std::span(source.mFaces, source.mNumFaces)) {
    if (face.mNumIndices < 3) {
      left_out.insert(face.mNumIndices == 2 ? "lines" : "points");
      continue;
    }
    polygon.clear();
    for (const unsigned i : std::span(face.mIndices, face.mNumIndices)) {
      const auto [entry, added] =
          index_of.try_emplace(vertex_of(source, mesh.attributes, i), mesh.vertices.size());
      if (added) mesh.vertices.push_back(entry->first);
      polygon.push_back(entry->second);
    }
    triangulate(polygon, mesh);
  }
  return mesh;
}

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

void add_camera(const aiCamera& camera, const glm::dmat4& transform, ForeignScene& result) {
  glm::dmat4 local(1);
  local[2] = glm::dvec4(-vec(camera.mLookAt), 0);
  const double aspect = camera.mAspect > 0 ? camera.mAspect : 1.5;
  result.cameras.push_back({camera.mName.C_Str(), transform * local,
                            2 * std::atan(std::tan(camera.mHorizontalFOV / 2) / aspect)});
}

void add_nodes(const aiScene& scene, const glm::dmat4& root, ForeignScene& result) {
  struct Visit {
    const aiNode* node;
    glm::dmat4 transform;
  };
  std::vector<Visit> visits = {{scene.mRootNode, root}};
  for (size_t i = 0; i < visits.size(); ++i) {
    const auto [node, transform] = visits[i];
    for (const unsigned mesh : std::span(node->mMeshes, node->mNumMeshes))
      result.instances.push_back({mesh, transform});
    for (const aiCamera* camera : std::span(scene.mCameras, scene.mNumCameras)) {
      if (camera->mName == node->mName) add_camera(*camera, transform, result);
    }
    for (const aiNode* child : std::span(node->mChildren, node->mNumChildren)) {
      visits.push_back({child, transform * matrix(child->mTransformation)});
    }
  }
}

}  // namespace

void convert_scene(const aiScene& scene, std::string_view ending, ForeignScene& result) {
  std::set<std::string> left_out;
  if (scene.HasAnimations()) left_out.insert("animation");
  for (const aiMesh* mesh : std::span(scene.mMeshes, scene.mNumMeshes))
    result.meshes.push_back(mesh_of(*mesh, left_out));
  result.left_out.assign(left_out.begin(), left_out.end());
  add_materials(scene, result);
  add_nodes(scene, root_transform(scene, ending, result), result);
}

}  // namespace ptm
