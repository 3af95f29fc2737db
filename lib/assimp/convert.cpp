#include "lib/assimp/convert.h"

#include <unordered_map>

#include "formats/common/hash.h"
#include "lib/import/triangulate.h"

namespace ptm {
namespace {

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

}  // namespace

Mesh mesh_of(const aiMesh& source, ForeignScene& result, std::vector<uint32_t>& sources,
             bool joins_equal) {
  Mesh mesh{.material = source.mMaterialIndex,
            .attributes = {.normals = source.HasNormals(), .colors = source.HasVertexColors(0)}};
  while (mesh.attributes.uv_sets < kUvSets && source.HasTextureCoords(mesh.attributes.uv_sets))
    ++mesh.attributes.uv_sets;
  result.leave_out("further UV sets", source.GetNumUVChannels() - mesh.attributes.uv_sets);
  result.leave_out("further colour sets", std::max(source.GetNumColorChannels(), 1U) - 1);
  result.leave_out("tangents", source.HasTangentsAndBitangents() ? 1 : 0, true);
  result.leave_out("morph targets", source.mNumAnimMeshes);
  if (!source.HasFaces()) result.leave_out("points");
  std::unordered_map<Vertex, uint32_t, VertexHash> index_of(joins_equal ? source.mNumVertices : 0);
  std::vector<uint32_t> polygon;
  for (const aiFace& face : std::span(source.mFaces, source.mNumFaces)) {
    if (face.mNumIndices < 3) {
      result.leave_out(face.mNumIndices == 2 ? "lines" : "points");
      continue;
    }
    polygon.clear();
    for (const unsigned i : std::span(face.mIndices, face.mNumIndices)) {
      const Vertex vertex = vertex_of(source, mesh.attributes, i);
      const auto next = static_cast<uint32_t>(mesh.vertices.size());
      polygon.push_back(joins_equal ? index_of.try_emplace(vertex, next).first->second : next);
      if (polygon.back() < next) continue;
      mesh.vertices.push_back(vertex);
      sources.push_back(i);
    }
    triangulate(polygon, mesh);
  }
  return mesh;
}

glm::dmat4 look_of(const aiCamera& camera) {
  glm::dmat4 local(1);
  local[2] = glm::dvec4(-vec(camera.mLookAt), 0);
  return local;
}

double fov_of(const aiCamera& camera) {
  const double aspect = camera.mAspect > 0 ? camera.mAspect : 1.5;
  return 2 * std::atan(std::tan(camera.mHorizontalFOV / 2) / aspect);
}

}  // namespace ptm
