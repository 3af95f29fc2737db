#pragma once
// web/src/protocol.ts has the types of the values that pass here.

#include "formats/gltf/document.h"
#include "lib/client/request_queue.h"
#include "lib/geometry/camera.h"
#include "web/wasm/host.h"

namespace ptm::web {

/// A client, as the worker sees it.
class Driver {
 public:
  Driver() = default;
  Driver(const Driver&) = delete;
  Driver& operator=(const Driver&) = delete;
  virtual ~Driver() = default;

  virtual RequestQueue& requests() = 0;
  /// Takes the page's Wishes, and gives an Update.
  virtual Json step(const Json& wishes, double now) = 0;
};

/// Answers the calls that are about one asset.
Json drive(const Json& call, std::unique_ptr<Driver> (*open)(const Json& call));

/// What the page makes its objects from. `bounds` are relative to `origin`.
Json json_of_document(const gltf::Document& document, Json means, const glm::dvec3& origin,
                      const Box& bounds, const Viewpoint& view);

}  // namespace ptm::web
