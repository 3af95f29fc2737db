#pragma once

#include "formats/impostor/messages.h"
#include "lib/import/import.h"
#include "lib/render/renderer.h"
#include "lib/transport/scene_stream.h"

namespace ptm {

struct FrameStats {
  double time = 0;
  uint64_t bytes = 0;
  uint64_t requests = 0;
  size_t triangles = 0;
  uint64_t texture_bytes = 0;
  uint64_t cache_bytes = 0;
  SolidStats solid;
  double quality = 1;
  double milliseconds = 0;
  std::optional<double> psnr;   ///< Against a frame given for comparison.
  std::optional<double> holes;  ///< The share of the pixels that are background only here.
  std::string loss;             ///< Why something that the client wants has not come, if so.
};

/// Something to show. Lives and dies within an OpenGL context.
class Content {
 public:
  Content() = default;
  Content(const Content&) = delete;
  Content& operator=(const Content&) = delete;
  virtual ~Content() = default;

  /// Empty until enough has arrived.
  [[nodiscard]] virtual std::optional<Opening> opening() const = 0;

  /// Without a viewpoint, from the opening one. `picture` is in pixels.
  virtual void look(const std::optional<Viewpoint>& view, glm::uvec2 picture) = 0;
  /// At the real pace: takes in what has arrived, without waiting.
  virtual void poll() {}
  /// At the simulated pace: lets `seconds` pass.
  virtual void wait(double /*seconds*/) {}
  /// At the simulated pace: waits until nothing more is wanted.
  virtual void settle() {}

  /// Sets the time of the clip, if it plays one.
  virtual void play(double /*time*/) {}
  /// Leaves the stats' times to the caller.
  virtual FrameStats draw(const gl::Target& target) = 0;
};

/// Draws, waits for OpenGL to finish, and fills in the times.
FrameStats draw_timed(Content& content, const gl::Target& target, double time);

struct ContentOptions {
  ClientOptions client;
  SimulatedLink link;
  ImportOptions import;
  RenderOptions render;
  std::optional<std::string> animation;  ///< These two are a model's, by name or number.
  std::optional<std::string> variant;
  uint32_t triangle_budget = impostor::kDefaultTriangleBudget;
  bool show_holes = false;  ///< Between impostors.
  bool reference = false;   ///< Load a scene folder or model whole, rather than stream it.
};

/// `target` is the path or URL of a scene folder, model or texture, the URL of an impostor server,
/// or the path of a source model or image.
std::unique_ptr<Content> open_content(const std::string& target, const ContentOptions& options,
                                      Pace pace, Log& log);

}  // namespace ptm
