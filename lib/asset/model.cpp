#include "lib/asset/model.h"

#include "formats/gltf/writer.h"
#include "lib/asset/keep_used.h"
#include "lib/asset/world_box.h"
#include "lib/geometry/poser.h"

namespace ptm {

void drop_unused_textures(Model& model) {
  std::vector<uint32_t*> references;
  for (std::optional<uint32_t>& texture : model.document.image_textures) {
    if (texture) references.push_back(&*texture);
  }
  keep_used(model.textures, references);
}

Rest rest_of(const gltf::Graph& graph, const gltf::Accessors& accessors) {
  Poser poser(graph, accessors);
  const gltf::Pose pose = gltf::rest_pose(graph);
  WorldBox world;
  for (const auto& [meshes, transform] : poser.place(pose, glm::dvec3(0)))
    world.add(bounds_of(*meshes), transform);
  Rest rest{.origin = world.origin(), .areas = std::vector<double>(graph.material_count + 1)};
  for (const auto& [meshes, transform] : poser.place(pose, rest.origin)) {
    for (const Mesh& own : *meshes) {
      const Mesh mesh = transformed(own, transform);
      rest.bounds.add(bounds_of(mesh));
      for (const Triangle& triangle : mesh.triangles)
        rest.areas[mesh.material] += area_of(mesh.corners(triangle));
    }
  }
  if (!(rest.bounds.diagonal() > 0)) throw Error("its transforms shrink it to a point");
  return rest;
}

gltf::Document document_of(const Scene& scene) {
  gltf::Document document = gltf::empty_document();
  Json& root = document.json;
  if (!scene.copyright.empty()) root["asset"]["copyright"] = scene.copyright;
  for (const Mesh& mesh : scene.meshes)
    gltf::append(root, "meshes",
                 {{"primitives", Json::array({gltf::add_primitive(document, mesh)})}});
  for (const auto& [mesh, transform] : scene.instances)
    gltf::add_root(root, gltf::placed({{"mesh", mesh}}, transform));
  for (const Viewpoint& view : scene.viewpoints) gltf::add_root(root, gltf::add_camera(root, view));
  for (const Light& light : scene.lights) gltf::add_light(root, light);
  gltf::MaterialWriter materials(document);
  for (uint32_t i = 0; i < scene.textures.size(); ++i)
    materials.add_image(i, scene.textures[i].name);
  materials.add_all(scene.materials);
  return document;
}

}  // namespace ptm
