#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include <assimp/Importer.hpp>
#include <glm/ext/matrix_transform.hpp>
#include <unordered_map>

#include "formats/common/hash.h"
#include "lib/base/files.h"
#include "lib/base/text.h"
#include "lib/import/assimp_material.h"
#include "lib/import/ply_check.h"
#include "lib/import/readers.h"
#include "lib/import/triangulate.h"

namespace ptm {
namespace {

glm::vec3 vec(const aiVector3D& v) { return {v.x, v.y, v.z}; }

glm::dmat4 matrix(const aiMatrix4x4& m) {
  return {m.a1, m.b1, m.c1, m.d1, m.a2, m.b2, m.c2, m.d2,
          m.a3, m.b3, m.c3, m.d3, m.a4, m.b4, m.c4, m.d4};
}

struct VertexHash {
  size_t operator()(const Vertex& vertex) const {
    return hash64({reinterpret_cast<const uint8_t*>(&vertex), sizeof vertex});
  }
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
Mesh mesh_of(const aiMesh& source, SceneBuilder& builder) {
  Mesh mesh{.attributes = {.normals = source.HasNormals(), .colors = source.HasVertexColors(0)}};
  while (mesh.attributes.uv_sets < kUvSets && source.HasTextureCoords(mesh.attributes.uv_sets))
    ++mesh.attributes.uv_sets;
  if (source.HasBones()) builder.leave_out("skins");
  if (!source.HasFaces()) builder.leave_out("points");
  std::unordered_map<Vertex, uint32_t, VertexHash> index_of(source.mNumVertices);
  std::vector<uint32_t> polygon;
  for (const aiFace& face : std::span(source.mFaces, source.mNumFaces)) {
    if (face.mNumIndices < 3) {
      builder.leave_out(face.mNumIndices == 2 ? "lines" : "points");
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

/// Assimp leaves FBX's axes and unit in the metadata. Returns the scale to metres.
double read_fbx_conventions(const aiScene& scene, SceneBuilder& builder) {
  int32_t up = 1;
  int32_t sign = 1;
  if (scene.mMetaData == nullptr || !scene.mMetaData->Get("UpAxis", up)) return 1;
  scene.mMetaData->Get("UpAxisSign", sign);
  glm::dmat4 turn(1);
  if (up == 2) turn = z_up_to_y_up();
  if (up == 0) turn = {0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
  builder.set_up_axis(sign < 0 ? glm::scale(glm::dmat4(1), {1, -1, -1}) * turn : turn);
  float centimetres = 1;
  double precise = 1;
  if (scene.mMetaData->Get("UnitScaleFactor", precise)) return precise / 100;
  scene.mMetaData->Get("UnitScaleFactor", centimetres);
  return double{centimetres} / 100;
}

/// Some of Assimp's readers turn the root node to Y up. That turn is taken out and handed to the
/// builder, so that --up replaces it rather than adds to it.
glm::dmat4 root_transform(const aiScene& scene, SceneBuilder& builder) {
  const glm::dmat4 root = matrix(scene.mRootNode->mTransformation);
  const std::string ending = ending_of(builder.source());
  const bool turned = glm::normalize(glm::dvec3(root[2])).y > 0.999 && root[0].x > 0;
  if (turned && (ending == ".dae" || ending == ".3ds" || ending == ".ase" || ending == ".dxf" ||
                 ending == ".ifc")) {
    builder.set_up_axis(z_up_to_y_up());
    return glm::transpose(z_up_to_y_up()) * root;
  }
  if (ending == ".blend" || ending == ".3mf") builder.set_up_axis(z_up_to_y_up());
  return glm::scale(glm::dmat4(1), glm::dvec3(read_fbx_conventions(scene, builder))) * root;
}

void add_camera(const aiCamera& camera, const glm::dmat4& transform, SceneBuilder& builder) {
  glm::dmat4 local(1);
  local[2] = glm::dvec4(-vec(camera.mLookAt), 0);
  const double aspect = camera.mAspect > 0 ? camera.mAspect : 1.5;
  builder.add_viewpoint(camera.mName.C_Str(), transform * local,
                        2 * std::atan(std::tan(camera.mHorizontalFOV / 2) / aspect));
}

void add_nodes(const aiScene& scene, SceneBuilder& builder) {
  struct Visit {
    const aiNode* node;
    glm::dmat4 transform;
  };
  std::vector<Visit> visits = {{scene.mRootNode, root_transform(scene, builder)}};
  for (size_t i = 0; i < visits.size(); ++i) {
    const auto [node, transform] = visits[i];
    for (const unsigned mesh : std::span(node->mMeshes, node->mNumMeshes))
      builder.add_instance(mesh, transform);
    for (const aiCamera* camera : std::span(scene.mCameras, scene.mNumCameras)) {
      if (camera->mName == node->mName) add_camera(*camera, transform, builder);
    }
    for (const aiNode* child : std::span(node->mChildren, node->mNumChildren)) {
      visits.push_back({child, transform * matrix(child->mTransformation)});
    }
  }
}

/// Assimp takes these two for whole however early they end.
void check_closing_word(std::string_view text, const fs::path& path) {
  constexpr size_t kTail = 1024;
  const std::string_view tail = text.substr(text.size() - std::min(text.size(), kTail));
  const bool is_text = text.find('\0') == std::string_view::npos;
  if (is_text && ending_of(path) == ".stl" && folded(tail).find("endsolid") == std::string::npos)
    throw_truncated("it has no 'endsolid'");
  if (is_text && ending_of(path) == ".dxf" && tail.find("EOF") == std::string_view::npos)
    throw_truncated("it has no 'EOF'");
}

const aiScene& load(Assimp::Importer& importer, ByteSpan file, const fs::path& path) {
  constexpr unsigned kSteps = aiProcess_GenUVCoords;
  check_closing_word(as_text(file), path);
  importer.SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
  const aiScene* scene = nullptr;
  if (as_text(file).starts_with("ply")) {
    const Bytes checked = checked_ply(file);
    scene = importer.ReadFileFromMemory(checked.data(), checked.size(), kSteps, "ply");
  } else {
    scene = importer.ReadFile(path.string(), kSteps);
  }
  if (scene != nullptr && scene->mRootNode != nullptr) return *scene;
  const std::string cause = importer.GetErrorString();
  if (cause.starts_with("No suitable reader"))
    throw Error("not a model or scene (OBJ, glTF, FBX, Collada, PLY, STL...)");
  throw Error("cannot be read: " + cause);
}

}  // namespace

void read_with_assimp(ByteSpan file, SceneBuilder& builder) {
  Assimp::Importer importer;
  const aiScene& scene = load(importer, file, builder.source());
  if (scene.HasAnimations()) builder.leave_out("animation");
  std::map<unsigned, uint32_t> materials;
  for (const aiMesh* source : std::span(scene.mMeshes, scene.mNumMeshes)) {
    Mesh mesh = mesh_of(*source, builder);
    const unsigned index = source->mMaterialIndex;
    if (index >= scene.mNumMaterials) throw Error("a mesh has a material that is out of range");
    if (!materials.contains(index)) {
      materials[index] =
          builder.add_material(material_of(*scene.mMaterials[index], scene, builder));
    }
    mesh.material = materials[index];
    builder.add_mesh(std::move(mesh));
  }
  add_nodes(scene, builder);
}

}  // namespace ptm
