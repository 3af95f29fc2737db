// ptm-scene.wasm: streams scenes.

#include "formats/gltf/writer.h"
#include "lib/client/scene_client.h"
#include "web/wasm/driver.h"

namespace ptm::web {
namespace {

ClientOptions options_for(uint64_t memory) {
  constexpr uint64_t kRoomForGeometry = 192 << 20;
  constexpr uint64_t kLargestCache = 1280 << 20;
  // The limits are the same at rest, so it only has to be sure that the camera has stopped.
  constexpr double kStaticAfter = 0.25;
  return {.static_after = kStaticAfter,
          .cache = std::min(memory + kRoomForGeometry, kLargestCache)};
}

/// Release 1.0.0 stated no mean for the other maps. These change a material the least.
Json means_of(const scene::Map& map) {
  std::vector<Bytes> means;
  means.reserve(map.textures.size());
  for (const scene::TextureEntry& texture : map.textures)
    means.push_back(texture.levels.empty() ? Bytes(4, UINT8_MAX) : to_bytes(texture.mean));
  for (const Material& material : map.materials) {
    const auto& normal = material.texture(TextureRole::normal);
    if (normal && map.textures[normal->texture].levels.empty())
      means[normal->texture] = {128, 128, UINT8_MAX, UINT8_MAX};
  }
  Json json = Json::array();
  for (Bytes& mean : means) json.push_back(Json::binary(std::move(mean)));
  return json;
}

/// Its materials, lights and cameras.
Json json_of_scene(const scene::Root& root, const scene::Map& map) {
  gltf::Document document = gltf::empty_document();
  Json& json = document.json;
  if (!root.copyright.empty()) json["asset"]["copyright"] = root.copyright;
  for (const Viewpoint& view : root.viewpoints) gltf::add_root(json, gltf::add_camera(json, view));
  for (size_t i = 0; root.lights && i < root.lights->size(); ++i)
    gltf::add_light(json, (*root.lights)[i]);
  gltf::MaterialWriter materials(document);
  for (uint32_t i = 0; i < map.textures.size(); ++i) materials.add_image(i, map.textures[i].name);
  materials.add_all(map.materials_to_draw());
  return json_of_document(document, means_of(map), root.origin, map.tree.bounds,
                          root.viewpoints.front());
}

Json json_of_mesh(const Mesh& mesh, const Box& bounds) {
  Json attributes;
  const auto add = [&](const char* name, size_t offset, size_t size) {
    Bytes bytes(mesh.vertices.size() * size);
    for (size_t i = 0; i < mesh.vertices.size(); ++i)
      copy_bytes(bytes_of(mesh.vertices[i]).subspan(offset, size), &bytes[i * size]);
    attributes[name] = Json::binary(std::move(bytes));
  };
  add("position", offsetof(Vertex, position), sizeof(glm::vec3));
  if (mesh.attributes.normals) add("normal", offsetof(Vertex, normal), sizeof(glm::vec3));
  for (size_t set = 0; set < mesh.attributes.uv_sets; ++set)
    add(set == 0 ? "uv" : "uv1", offsetof(Vertex, uv) + (set * sizeof(glm::vec2)),
        sizeof(glm::vec2));
  if (mesh.attributes.colors) add("color", offsetof(Vertex, color), sizeof(glm::vec4));
  return record("material", mesh.material, "attributes", std::move(attributes), "indices",
                Json::binary(to_bytes(bytes_of(mesh.triangles))), "min",
                json_of_vector(glm::dvec3(bounds.min)), "max",
                json_of_vector(glm::dvec3(bounds.max)));
}

Json json_of_piece(uint32_t number, bool is_shape, const Geometry& geometry) {
  Json json = record("number", number, "isShape", is_shape, "meshes", Json::array(), "placements",
                     Json::array());
  for (size_t i = 0; i < geometry.meshes.size(); ++i)
    json["meshes"].push_back(json_of_mesh(geometry.meshes[i], geometry.outlines[i].bounds));
  for (const auto& [shape, transform] : geometry.piece.placements)
    json["placements"].push_back(
        record("shape", shape, "matrix", Json::binary(to_bytes(bytes_of(transform)))));
  return json;
}

class SceneDriver : public Driver {
 public:
  explicit SceneDriver(uint64_t memory) : client_("", options_for(memory)) {}

  RequestQueue& requests() override { return client_.requests(); }

  Json step(const Json& wishes, double now) override {
    heed(wishes);
    const bool may_change = client_.step(now);
    const SceneFetcher& fetcher = client_.fetcher();
    Json update =
        record("settled", client_.store() && client_.is_settled() && !may_change, "progress",
               client_.quality(), "loss", fetcher.loss(), "isReplaced", fetcher.is_replaced());
    if (may_change || !client_.is_at_rest())
      update["wake"] = may_change ? now : client_.rest_begins();
    if (!client_.store()) return update;
    const Store& store = *client_.store();
    if (!std::exchange(is_described_, true)) {
      update["document"] = json_of_scene(*fetcher.root(), store.map);
      shown_.resize(store.textures.size());
    }
    update["hasView"] = client_.has_had_a_view();
    add_pieces(store, update);
    add_cells(store, update);
    add_stand_ins(update);
    add_pictures(store, wishes["longestSide"], update);
    return update;
  }

 private:
  void heed(const Json& wishes) {
    std::optional<Viewpoint> view;
    if (const Json& own = wishes["view"]; !own.is_null()) {
      view = {"", vector_from<glm::dvec3>(own["eye"]), vector_from<glm::dvec3>(own["target"]),
              own["fov"]};
      if (!camera_fault(*view).empty()) view.reset();
    }
    client_.look(view, {wishes["width"].get<uint32_t>(), wishes["height"].get<uint32_t>()});
    client_.set_memory(wishes["memory"].get<uint64_t>(), std::nullopt);
    client_.set_reach(wishes["everything"] ? Reach::all : Reach::view);
  }

  /// The page has all that the cache has, once it may be drawn.
  void add_pieces(const Store& store, Json& update) {
    if (std::exchange(revision_, store.revision()) == store.revision()) return;
    for (uint32_t number = 0; number < store.map.piece_count(); ++number) {
      const Geometry* geometry = store.geometry.piece(number);
      if (geometry == nullptr || store.geometry.is_held_back(number)) {
        if (levels_.erase(number) > 0) update["dropped"].push_back(number);
        continue;
      }
      const size_t levels = geometry->piece.levels_here() + 1;
      if (std::exchange(levels_[number], levels) != levels)
        update["pieces"].push_back(
            json_of_piece(number, number >= store.map.cell_count(), *geometry));
    }
  }

  /// The page hides the other cells for as long as its camera is in the box.
  void add_cells(const Store& store, Json& update) {
    const Place& place = client_.place();
    const bool has_moved = std::exchange(place_, place) != place;
    if (!has_moved) return;
    Json& pvs = update["pvs"];
    const CellLinks* links = store.geometry.links(place);
    if (links == nullptr) return;
    const scene::Page& page = *store.geometry.page(place.district);
    const Box box = page.tree.cell_boxes()[*place.cell - page.first_cell];
    pvs = record("cells", Json::binary(to_bytes(bytes_of(links->pvs))), "min",
                 json_of_vector(glm::dvec3(box.min)), "max", json_of_vector(glm::dvec3(box.max)));
  }

  /// A mesh keeps its id, and is sent once. The cells of far regions are hidden.
  void add_stand_ins(Json& update) {
    Json shown = Json::array();
    std::map<const void*, std::pair<uint32_t, ShownStandIn>> before = std::exchange(stand_ins_, {});
    bool has_changed = false;
    for (const ShownStandIn& own : client_.stand_ins()) {
      if (own.meshes->empty()) continue;
      const auto known = before.extract(own.meshes.get());
      const uint32_t id = known ? known.mapped().first : ++last_id_;
      has_changed = has_changed || !known || known.mapped().second.push != own.push;
      stand_ins_[own.meshes.get()] = {id, own};
      shown.push_back(record("id", id, "push", own.push));
      if (!known) shown.back()["mesh"] = json_of_mesh(own.meshes->front(), bounds_of(*own.meshes));
    }
    if (has_changed || !before.empty()) update["standIns"] = std::move(shown);
    std::vector<uint32_t> far;
    for (const Region& region : client_.cut().regions) {
      if (region.is_far)
        far.insert(far.end(), {region.part().cells.first, region.part().cells.count});
    }
    if (std::exchange(far_, far) != far) update["far"] = Json::binary(to_bytes(bytes_of(far)));
  }

  /// Of each texture, its finest resident level. The GPU makes the others.
  void add_pictures(const Store& store, uint32_t longest_side, Json& update) {
    uint64_t wanted = 0;
    for (uint32_t texture = 0; texture < shown_.size(); ++texture) {
      wanted += store.textures[texture].resident_size(store.textures[texture].total());
      std::shared_ptr<const Image> finest;
      for (const auto& level : client_.resident(texture)) {
        if (std::max(level->shape.width, level->shape.height) <= longest_side) finest = level;
      }
      // The page has its mean already.
      if (finest && finest->shape.pixel_count() == 1) finest.reset();
      const std::weak_ptr<const Image> before = std::exchange(shown_[texture], finest);
      if (!before.owner_before(finest) && !finest.owner_before(before)) continue;
      update["pictures"].push_back(
          record("texture", texture, "picture", finest ? json_of_picture(*finest) : Json()));
    }
    update["memoryWanted"] = wanted;
  }

  SceneClient client_;
  // What the page has been given.
  bool is_described_ = false;
  uint64_t revision_ = 0;
  std::map<uint32_t, size_t> levels_;  ///< By piece, from 1.
  Place place_;
  std::map<const void*, std::pair<uint32_t, ShownStandIn>> stand_ins_;  ///< With their ids.
  uint32_t last_id_ = 0;
  std::vector<uint32_t> far_;
  std::vector<std::weak_ptr<const Image>> shown_;
};

}  // namespace

Json answer(const Json& call) {
  return drive(call, [](const Json& open) -> std::unique_ptr<Driver> {
    return std::make_unique<SceneDriver>(open["memory"].get<uint64_t>());
  });
}

}  // namespace ptm::web
