#include "lib/import/flatten.h"

#include "formats/gltf/check.h"
#include "formats/gltf/names.h"
#include "lib/geometry/poser.h"
#include "lib/import/flat_losses.h"

namespace ptm {
namespace {

class SceneFlattener {
 public:
  SceneFlattener(SceneBuilder& builder, const gltf::Document& document, const gltf::Graph& graph,
                 const MaterialSource& add_material)
      : builder_(builder),
        kept_(builder.options().flattening),
        document_(document),
        graph_(graph),
        add_material_(add_material),
        poser_(graph, document.accessors),
        pose_(gltf::rest_pose(graph)) {}

  void run() {
    const std::vector<uint32_t> nodes = graph_.shown_nodes(kept_.as_release_1);
    for (const uint32_t node : nodes) {
      if (graph_.nodes[node].mesh) place_mesh(node);
      if (graph_.nodes[node].light && kept_.keeps_extensions) place_light(node);
    }
    for (Viewpoint& view : gltf::viewpoints_of(document_.json, graph_, nodes, pose_))
      builder_.add_viewpoint(std::move(view));
    const gltf::Member copyright = gltf::Member(document_.json)["asset"]["copyright"];
    if (kept_.keeps_extensions && copyright.json().is_string())
      builder_.set_copyright(copyright.text());
    add_flat_losses(document_.json, graph_, kept_, builder_.left_out());
  }

 private:
  void place_mesh(uint32_t index) {
    const gltf::Node& node = graph_.nodes[index];
    if (kept_.as_release_1) pose_.weights[index] = graph_.meshes[*node.mesh].weights;
    const bool is_skinned = node.skin && !kept_.as_release_1;
    // Nodes that give a mesh the same shape share it.
    const auto [shape, is_new] = shapes_.try_emplace(
        {*node.mesh, is_skinned ? std::optional(index) : std::nullopt, pose_.weights[index]});
    glm::dmat4 transform = pose_.worlds[index];
    if (is_new) {
      PosedMeshes posed = poser_.pose_node(index, pose_, is_skinned);
      transform = posed.transform;
      for (Mesh& mesh : posed.meshes) {
        const auto [material, is_first] = materials_.try_emplace(mesh.material);
        if (is_first) material->second = add_material_(mesh.material);
        mesh.material = material->second;
        shape->second.push_back(builder_.add_mesh(std::move(mesh)));
      }
    }
    if (shape->second.empty()) return;
    for (const glm::dmat4& copy : gltf::copies_of(node, document_.accessors)) {
      for (const uint32_t mesh : shape->second) builder_.add_instance(mesh, transform * copy);
    }
  }

  void place_light(uint32_t index) {
    const gltf::Member lights = gltf::Member(document_.json).extension(gltf::kLights)["lights"];
    const gltf::Member light = lights.at(*graph_.nodes[index].light);
    if (!light.json().is_object()) light.fail("it is not an object");
    const glm::dmat4& world = pose_.worlds[index];
    const glm::dvec3 back = world[2];
    builder_.add_light({compact_text(light.json()), world[3],
                        glm::length(back) > 0 ? -glm::normalize(back) : Light().direction});
  }

  SceneBuilder& builder_;
  const Flattening& kept_;
  const gltf::Document& document_;
  const gltf::Graph& graph_;
  const MaterialSource& add_material_;
  Poser poser_;
  gltf::Pose pose_;
  std::map<uint32_t, uint32_t> materials_;
  std::map<std::tuple<uint32_t, std::optional<uint32_t>, std::vector<double>>,
           std::vector<uint32_t>>
      shapes_;
};

}  // namespace

void flatten_into(SceneBuilder& builder, const gltf::Document& document, const gltf::Graph& graph,
                  const MaterialSource& add_material) {
  SceneFlattener(builder, document, graph, add_material).run();
}

void flatten_into(SceneBuilder& builder, gltf::Document document) {
  document.json["materials"] = Json::array_t(builder.material_count(), Json::object());
  const gltf::Graph graph(document.json);
  gltf::check_data(graph, document.accessors);
  flatten_into(builder, document, graph, std::identity());
}

}  // namespace ptm
