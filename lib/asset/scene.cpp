#include "lib/asset/scene.h"

#include <glm/ext/matrix_transform.hpp>
#include <unordered_map>

#include "lib/asset/keep_used.h"
#include "lib/asset/world_box.h"
#include "lib/base/files.h"
#include "lib/image/read.h"

namespace ptm {

Bytes TextureSource::read() const { return on_disk ? read_file(path) : file; }

ImageShape TextureSource::shape() const { return on_disk ? *on_disk : peek_shape(file, path); }

Image TextureSource::decode(Log& log) const {
  return on_disk ? read_image(path, log) : decode_image(file, path, log);
}

bool TextureSource::is_readable() const { return on_disk || looks_like_image(file); }

glm::dvec3 origin_for(const Scene& scene) {
  std::vector<Box> boxes;
  boxes.reserve(scene.meshes.size());
  for (const Mesh& mesh : scene.meshes) boxes.push_back(bounds_of(mesh));
  WorldBox world;
  for (const auto& [mesh, transform] : scene.instances) world.add(boxes[mesh], transform);
  return world.origin();
}

std::vector<Mesh> flatten(const Scene& scene) {
  Flattener flattener;
  for (const auto& [mesh, transform] : scene.instances)
    flattener.add(scene.meshes[mesh], transform, scene.origin);
  return std::move(flattener).meshes();
}

void add_placed_meshes(Scene& scene, std::vector<Mesh> meshes) {
  for (Mesh& mesh : meshes) {
    scene.instances.push_back(
        {static_cast<uint32_t>(scene.meshes.size()), glm::translate(glm::dmat4(1), scene.origin)});
    scene.meshes.push_back(std::move(mesh));
  }
}

void drop_unused(Scene& scene) {
  std::vector<uint32_t*> references;
  references.reserve(scene.instances.size());
  for (Instance& instance : scene.instances) references.push_back(&instance.mesh);
  keep_used(scene.meshes, references);
  references.clear();
  for (Mesh& mesh : scene.meshes) references.push_back(&mesh.material);
  keep_used(scene.materials, references);
  references.clear();
  for (Material& material : scene.materials)
    for_each_texture(material, [&](TextureUse& use) { references.push_back(&use.texture); });
  keep_used(scene.textures, references);
}

void drop_unused_vertices(Mesh& mesh) {
  std::vector<uint32_t> numbers(mesh.vertices.size(), UINT32_MAX);
  uint32_t count = 0;
  for (Triangle& triangle : mesh.triangles) {
    for (uint32_t& index : triangle) {
      if (numbers[index] == UINT32_MAX) numbers[index] = count++;
      index = numbers[index];
    }
  }
  // In place, since a scan's vertices may be most of the memory there is.
  for (size_t i = 0; i < numbers.size(); ++i) {
    while (numbers[i] != UINT32_MAX && numbers[i] != i) {
      std::swap(mesh.vertices[i], mesh.vertices[numbers[i]]);
      std::swap(numbers[i], numbers[numbers[i]]);
    }
  }
  mesh.vertices.resize(count);
  if (count < mesh.vertices.capacity() / 2) mesh.vertices.shrink_to_fit();
}

Mesh submesh(const Mesh& mesh, std::span<const Triangle> triangles) {
  Mesh part{mesh.material, mesh.attributes, {}, {triangles.begin(), triangles.end()}};
  std::unordered_map<uint32_t, uint32_t> renumbered(triangles.size());
  for (Triangle& triangle : part.triangles) {
    for (uint32_t& index : triangle) {
      const auto [entry, added] = renumbered.try_emplace(index, part.vertices.size());
      if (added) part.vertices.push_back(mesh.vertices[index]);
      index = entry->second;
    }
  }
  return part;
}

}  // namespace ptm
