#pragma once

#include "formats/model/decode.h"
#include "formats/texture/texture.h"
#include "lib/client/request_queue.h"

namespace ptm {

/// What some more of a model's bytes have changed.
struct Refinement {
  /// With the first triangles only. It has a manifest, whatever its version.
  std::shared_ptr<const model::Description> description;
  gltf::Accessors accessors;  ///< All of them, unless none has changed.
  std::map<uint32_t, MipChain> textures;
};

/// Fetches a .ptmodel or .pmesh file from its start, in ranges that end with a unit. A file that
/// has been cut short just ends there.
class ModelClient {
 public:
  /// Runs on any thread, and throws if the file is damaged.
  using Job = std::function<Refinement(ForEach)>;

  explicit ModelClient(std::string file);
  ModelClient(const ModelClient&) = delete;
  ModelClient& operator=(const ModelClient&) = delete;
  ~ModelClient() = default;

  RequestQueue& requests() { return requests_; }
  [[nodiscard]] const RequestQueue& requests() const { return requests_; }

  /// Asks for more, if the link has time.
  void step();
  /// The decoding of all that has come since the last job, which must have ended. So a fast link
  /// causes no backlog. Empty if nothing has come.
  Job take_job();

  [[nodiscard]] bool has_all() const { return received_ >= end_; }
  /// How much of the file has come, from 0 to 1.
  [[nodiscard]] double share() const;

 private:
  class Refiner;

  void request(uint64_t end);
  void accept(ByteRange range, Bytes bytes);

  std::string file_;
  RequestQueue requests_;
  std::optional<model::Header> header_;
  uint64_t end_ = UINT64_MAX;
  uint64_t requested_ = 0;
  uint64_t received_ = 0;
  std::map<uint64_t, Bytes> early_;  ///< By where they begin.
  Bytes undecoded_;
  std::shared_ptr<Refiner> refiner_;  ///< Only jobs use it, and it goes with the last.
};

}  // namespace ptm
