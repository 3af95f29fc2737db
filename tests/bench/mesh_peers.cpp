#include "tests/bench/mesh_peers.h"

#include <draco/compression/decode.h>
#include <draco/compression/encode.h>
#include <draco/mesh/triangle_soup_mesh_builder.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <map>

#include "lib/asset/scene.h"
#include "lib/base/files.h"
#include "lib/base/staging.h"
#include "tests/bench/measure.h"

namespace ptm::bench {
namespace {

using Attribute = draco::GeometryAttribute;

template <class Item>
void write_items(const fs::path& path, const std::vector<Item>& items) {
  write_file(path, bytes_of(items));
}

/// All meshes in one buffer, with equal vertices joined, so that materials stay sewn together.
struct Joined {
  Mesh mesh;
  std::vector<uint32_t> mesh_of;  ///< By vertex.
};

Joined join(const std::vector<Mesh>& meshes) {
  Joined joined;
  for (uint32_t index = 0; index < meshes.size(); ++index) {
    std::map<std::array<float, 8>, uint32_t> numbers;
    for (Triangle triangle : meshes[index].triangles) {
      for (uint32_t& corner : triangle) {
        const Vertex& v = meshes[index].vertices[corner];
        const auto [entry, added] =
            numbers.try_emplace({v.position.x, v.position.y, v.position.z, v.normal.x, v.normal.y,
                                 v.normal.z, v.uv[0].x, v.uv[0].y},
                                joined.mesh_of.size());
        if (added) {
          joined.mesh.vertices.push_back(v);
          joined.mesh_of.push_back(index);
        }
        corner = entry->second;
      }
      joined.mesh.triangles.push_back(triangle);
    }
  }
  return joined;
}

void write_for_meshopt(const Joined& joined, const fs::path& folder) {
  constexpr uint8_t kProtect = 2;
  const std::vector<Vertex>& vertices = joined.mesh.vertices;
  std::vector<glm::vec3> positions;
  std::vector<std::array<float, 5>> attributes;
  std::vector<uint8_t> seams;
  std::map<std::array<float, 3>, size_t> first_at;
  for (size_t i = 0; i < vertices.size(); ++i) {
    const Vertex& v = vertices[i];
    positions.push_back(v.position);
    attributes.push_back({v.normal.x, v.normal.y, v.normal.z, v.uv[0].x, v.uv[0].y});
    const size_t first =
        first_at.try_emplace({v.position.x, v.position.y, v.position.z}, i).first->second;
    seams.push_back(vertices[first].uv[0] != v.uv[0] || joined.mesh_of[first] != joined.mesh_of[i]
                        ? kProtect
                        : 0);
  }
  write_items(folder / "indices", joined.mesh.triangles);
  write_items(folder / "positions", positions);
  write_items(folder / "attributes", attributes);
  write_items(folder / "seams", seams);
}

std::vector<Mesh> read_from_meshopt(const fs::path& path, const Joined& joined,
                                    const std::vector<Mesh>& sources) {
  const Bytes file = read_file(path);
  std::map<uint32_t, std::vector<Triangle>> by_mesh;
  for (ByteReader reader(file); reader.remaining() > 0;) {
    const auto triangle = reader.get<Triangle>();
    by_mesh[joined.mesh_of[triangle[0]]].push_back(triangle);
  }
  std::vector<Mesh> meshes;
  for (const auto& [index, triangles] : by_mesh) {
    Mesh& mesh = meshes.emplace_back(submesh(joined.mesh, triangles));
    mesh.material = sources[index].material;
    mesh.attributes = sources[index].attributes;
  }
  return meshes;
}

void run_node(std::vector<std::string> words) {
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  pid_t child = 0;
  int status = 0;
  if (posix_spawnp(&child, "node", nullptr, nullptr, arguments.data(), environ) != 0 ||
      waitpid(child, &status, 0) != child || status != 0)
    throw Error("node could not run meshoptimizer");
}

}  // namespace

Bytes draco_encode(const std::vector<Mesh>& meshes) {
  const auto any = [&](auto has) { return std::ranges::any_of(meshes, has, &Mesh::attributes); };
  draco::TriangleSoupMeshBuilder builder;
  builder.Start(static_cast<int>(triangle_count(meshes)));
  const int position = builder.AddAttribute(Attribute::POSITION, 3, draco::DT_FLOAT32);
  const int uv = any([](const Attributes& a) { return a.uv_sets > 0; })
                     ? builder.AddAttribute(Attribute::TEX_COORD, 2, draco::DT_FLOAT32)
                     : -1;
  const int normal = any([](const Attributes& a) { return a.normals; })
                         ? builder.AddAttribute(Attribute::NORMAL, 3, draco::DT_FLOAT32)
                         : -1;
  const int material =
      meshes.size() > 1 ? builder.AddAttribute(Attribute::GENERIC, 1, draco::DT_UINT32) : -1;
  draco::FaceIndex face(0);
  for (const Mesh& mesh : meshes) {
    for (const Triangle& triangle : mesh.triangles) {
      const Vertex& a = mesh.vertices[triangle[0]];
      const Vertex& b = mesh.vertices[triangle[1]];
      const Vertex& c = mesh.vertices[triangle[2]];
      builder.SetAttributeValuesForFace(position, face, &a.position, &b.position, &c.position);
      if (uv >= 0)
        builder.SetAttributeValuesForFace(uv, face, a.uv.data(), b.uv.data(), c.uv.data());
      if (normal >= 0)
        builder.SetAttributeValuesForFace(normal, face, &a.normal, &b.normal, &c.normal);
      if (material >= 0) builder.SetPerFaceAttributeValueForFace(material, face, &mesh.material);
      ++face;
    }
  }
  draco::Encoder encoder;
  encoder.SetAttributeQuantization(Attribute::POSITION, 14);
  encoder.SetAttributeQuantization(Attribute::TEX_COORD, 12);
  encoder.SetAttributeQuantization(Attribute::NORMAL, 10);
  encoder.SetSpeedOptions(3, 3);
  draco::EncoderBuffer buffer;
  if (!encoder.EncodeMeshToBuffer(*builder.Finalize(), &buffer).ok())
    throw Error("Draco cannot encode the mesh");
  return to_bytes(as_bytes({buffer.data(), buffer.size()}));
}

size_t draco_decode(ByteSpan file) {
  draco::DecoderBuffer buffer;
  buffer.Init(reinterpret_cast<const char*>(file.data()), file.size());
  const auto mesh = draco::Decoder().DecodeMeshFromBuffer(&buffer);
  if (!mesh.ok()) throw Error("Draco cannot decode its mesh");
  return mesh.value()->num_faces();
}

std::vector<MeshoptResults> meshopt_simplify(const std::vector<Mesh>& meshes,
                                             std::span<const size_t> counts) {
  const fs::path modules = folder_in("PTM_NODE_MODULES");
  const Staging staging = Staging::for_folder(fs::temp_directory_path());
  const Joined joined = join(meshes);
  write_for_meshopt(joined, staging.path());
  std::vector<std::string> words = {"node", PTM_MESHOPT_SCRIPT, modules, staging.path()};
  for (const size_t count : counts) words.push_back(std::to_string(count));
  run_node(std::move(words));
  std::vector<MeshoptResults> results(counts.size());
  for (size_t i = 0; i < counts.size(); ++i) {
    for (size_t setting = 0; setting < kMeshoptSettings; ++setting)
      results[i][setting] = read_from_meshopt(
          staging.path() / fmt::format("{}-{}", counts[i], setting), joined, meshes);
  }
  return results;
}

}  // namespace ptm::bench
