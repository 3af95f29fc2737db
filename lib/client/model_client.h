#pragma once

#include "formats/model/decode.h"
#include "formats/texture/texture.h"
#include "lib/client/prefix_download.h"

namespace ptm {

/// What some more of a model's bytes have changed.
struct Refinement {
  /// With the first triangles only. It has a manifest, whatever its version.
  std::shared_ptr<const model::Description> description;
  gltf::Accessors accessors;  ///< All of them, unless none has changed.
  std::map<uint32_t, MipChain> textures;
};

/// Fetches all of a .ptmodel or .pmesh file, and decodes each byte once, as it comes.
class ModelClient {
 public:
  /// Runs on any thread, and throws if the file is damaged.
  using Job = std::function<Refinement(ForEach)>;

  explicit ModelClient(std::string file);
  ModelClient(const ModelClient&) = delete;
  ModelClient& operator=(const ModelClient&) = delete;
  ~ModelClient() = default;

  RequestQueue& requests() { return download_.requests(); }
  [[nodiscard]] const RequestQueue& requests() const { return download_.requests(); }

  /// Asks for more, if the link has time.
  void step();
  /// The decoding of all that has come since the last job, which must have ended. So a fast link
  /// causes no backlog. Empty if nothing has come.
  Job take_job();

  [[nodiscard]] bool has_all() const { return download_.has_all(); }
  /// How much of the file has come, from 0 to 1.
  [[nodiscard]] double share() const { return download_.share(); }

 private:
  class Refiner;

  PrefixDownload download_;
  std::shared_ptr<Refiner> refiner_;  ///< Only jobs use it, and it goes with the last.
};

}  // namespace ptm
