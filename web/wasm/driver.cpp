#include "web/wasm/driver.h"

namespace ptm::web {
namespace {

struct OpenAsset {
  std::unique_ptr<Driver> driver;
  std::map<uint64_t, Decode> decodes;  ///< Of the requests that the worker has.
  Delivery delivery;                   ///< Of the one that was decoded last.
};

std::map<uint32_t, OpenAsset>& open_assets() {
  static std::map<uint32_t, OpenAsset> assets;
  return assets;
}

Json step(OpenAsset& asset, const Json& call) {
  Json update = asset.driver->step(call["wishes"], call["now"]);
  Json& fetches = update["fetches"] = Json::array();
  for (auto& [id, request, decode] : asset.driver->requests().take()) {
    const ByteRange range = request.range.value_or(ByteRange{0, request.most_bytes + 1});
    fetches.push_back(record("id", id, "file", request.file, "begin", range.begin, "end", range.end,
                             "whole", !request.range));
    asset.decodes[id] = std::move(decode);
  }
  return update;
}

/// Returns whether the client can go on.
bool finish(OpenAsset& asset, const Json& call) {
  const Timing timing{call["sent"], call["firstByte"], call["done"], call["size"]};
  const uint64_t id = call["request"];
  asset.decodes.erase(id);
  RequestQueue& requests = asset.driver->requests();
  const Json& failure = call["failure"];
  if (!failure.is_null())
    return requests.fail(id, timing, {failure["message"], failure["arrived"]}, timing.done);
  requests.complete(id, timing, std::exchange(asset.delivery, {}));
  return true;
}

}  // namespace

Json drive(const Json& call, std::unique_ptr<Driver> (*open)(const Json& call)) {
  const std::string what = call["call"];
  OpenAsset& asset = open_assets()[call["asset"]];
  if (what == "step") return step(asset, call);
  if (what == "finish") return finish(asset, call);
  if (what == "decode")
    asset.delivery = asset.decodes.at(call["request"])(call["bytes"].get_binary());
  if (what == "open") asset.driver = open(call);
  if (what == "close") open_assets().erase(call["asset"].get<uint32_t>());
  return nullptr;
}

Json json_of_document(const gltf::Document& document, Json means, const glm::dvec3& origin,
                      const Box& bounds, const Viewpoint& view) {
  Json textures = Json::array();
  for (const std::optional<uint32_t>& texture : document.image_textures)
    textures.push_back(texture ? Json(*texture) : Json());
  const auto json_of = [](const glm::dvec3& vector) { return Json(json_of_vector(vector)); };
  return record("json", document.json, "imageTextures", std::move(textures), "means",
                std::move(means), "origin", json_of(origin), "min", json_of(bounds.min), "max",
                json_of(bounds.max), "opening",
                record("eye", json_of(view.eye), "target", json_of(view.target), "fov", view.fov,
                       "fromOutside", opening_for(view, origin, bounds).from_outside));
}

}  // namespace ptm::web
