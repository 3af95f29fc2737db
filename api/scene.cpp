// The C functions for scenes: a driver of the client that leaves the I/O to its caller.

#include <glm/gtc/type_ptr.hpp>

#include "api/scene_view.h"
#include "api/status.h"

namespace ptm::api {
namespace {

/// A request that the caller has. Until it is finished, one thread at a time may work on it.
struct OpenRequest : PtmRequest {
  OpenRequest(Fetch taken, double now) : PtmRequest{}, fetch(std::move(taken)), sent(now) {
    const Request& request = fetch.request;
    file = request.file.c_str();
    is_range = request.range.has_value();
    offset = request.range ? request.range->begin : 0;
    size = request.range ? request.range->size() : request.most_bytes;
  }

  void decode(ByteSpan reply) {
    status = {};
    received = reply.size();
    delivery = status.guarded([&] { return fetch.decode(reply); });
    if (delivery) status.set(PTM_COMPLETE);
  }

  Fetch fetch;
  double sent;
  Status status;
  uint64_t received = 0;
  Delivery delivery;
};

}  // namespace
}  // namespace ptm::api

using ptm::api::OpenRequest;

struct PtmScene {
  PtmScene(const char* root, const ptm::ClientOptions& options) : client(root, options) {}

  /// Opens the client's new requests, but for those that need no bytes, which end here.
  bool take_requests() {
    bool has_ended_one = false;
    for (ptm::Fetch& fetch : client.requests().take()) {
      const uint64_t id = fetch.id;
      OpenRequest& request = open.try_emplace(id, std::move(fetch), client.now()).first->second;
      if (!request.fetch.request.is_empty()) continue;
      request.decode({});
      finish(request, client.now(), client.now());
      has_ended_one = true;
    }
    return has_ended_one;
  }

  void finish(OpenRequest& request, double first_byte, double last_byte) {
    const auto ended = open.extract(request.fetch.id);
    const ptm::Timing timing{request.sent, std::max(request.sent, first_byte),
                             std::max({request.sent, first_byte, last_byte}), request.received};
    const PtmStatus code = request.status.code();
    if (code == PTM_COMPLETE) {
      client.requests().complete(request.fetch.id, timing, request.delivery);
      return;
    }
    const bool arrived = code != PTM_NEEDS_MORE;
    const ptm::Failure failure{request.fetch.request.file + ": " +
                                   (arrived ? request.status.cause() : "cannot be fetched"),
                               arrived};
    if (code == PTM_OUT_OF_MEMORY ||
        !client.requests().fail(request.fetch.id, timing, failure, timing.done))
      status.set(arrived ? code : PTM_UNAVAILABLE, failure.message);
  }

  ptm::SceneClient client;
  ptm::api::SceneView view;
  ptm::api::Status status;
  std::map<uint64_t, OpenRequest> open;
  uint64_t last_given = 0;
};

PtmScene* ptm_scene_open(const char* root, uint64_t cache_bytes) {
  ptm::ClientOptions options;
  if (cache_bytes > 0) options.cache = cache_bytes;
  return ptm::api::Status().guarded(
      [&] { return new PtmScene(root != nullptr ? root : ptm::scene::kRootName, options); });
}

void ptm_scene_close(PtmScene* scene) { delete scene; }

void ptm_scene_set_memory(PtmScene* scene, uint64_t moving, uint64_t at_rest) {
  scene->client.set_memory(moving, at_rest);
}

int ptm_scene_look(PtmScene* scene, const double eye[3], const double target[3], double fov,
                   uint32_t width, uint32_t height) {
  std::optional<ptm::Viewpoint> view;
  if (eye != nullptr) view = {"", glm::make_vec3(eye), glm::make_vec3(target), fov};
  if (width == 0 || height == 0 || (view && !ptm::camera_fault(*view).empty())) return 0;
  scene->client.look(view, {width, height});
  return 1;
}

PtmStatus ptm_scene_update(PtmScene* scene, double now) {
  scene->status.guarded([&] {
    ptm::SceneClient& client = scene->client;
    // The client's time never runs back, nor is NaN.
    bool may_change = client.step(std::max(client.now(), now));
    scene->view.update(client);
    may_change = scene->take_requests() || may_change;
    if (scene->status.code() >= 0)
      scene->status.set(client.is_settled() && !may_change ? PTM_COMPLETE : PTM_NEEDS_MORE);
  });
  return scene->status.code();
}

const char* ptm_scene_error(const PtmScene* scene) { return scene->status.cause(); }

PtmRequest* ptm_scene_next_request(PtmScene* scene) {
  const auto next = scene->open.upper_bound(scene->last_given);
  if (next == scene->open.end() || scene->status.code() < 0) return nullptr;
  scene->last_given = next->first;
  return &next->second;
}

PtmStatus ptm_scene_decode(PtmRequest* request, const void* bytes, size_t size) {
  auto* own = static_cast<OpenRequest*>(request);
  own->decode({static_cast<const uint8_t*>(bytes), size});
  return own->status.code();
}

void ptm_scene_finish(PtmScene* scene, PtmRequest* request, double first_byte, double last_byte) {
  scene->status.guarded(
      [&] { scene->finish(*static_cast<OpenRequest*>(request), first_byte, last_byte); });
}

namespace {

const ptm::api::SceneView& view_of(const PtmScene* scene) {
  static const ptm::api::SceneView nothing;
  return scene->status.code() < 0 ? nothing : scene->view;
}

}  // namespace

const PtmSceneState* ptm_scene_state(const PtmScene* scene) { return view_of(scene).state(); }

const PtmViewpoint* ptm_scene_viewpoint(const PtmScene* scene, size_t index) {
  return view_of(scene).viewpoint(index);
}

const PtmDraw* ptm_scene_draw(const PtmScene* scene, size_t index) {
  return view_of(scene).draw(index);
}

const PtmMaterial* ptm_scene_material(const PtmScene* scene, size_t index) {
  return view_of(scene).material(index);
}

const PtmTexture* ptm_scene_texture(const PtmScene* scene, size_t index) {
  return view_of(scene).texture(index);
}

const PtmImage* ptm_scene_image(const PtmScene* scene, size_t texture, uint32_t level) {
  return view_of(scene).image(texture, level);
}
