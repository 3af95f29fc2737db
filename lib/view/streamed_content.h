#pragma once

#include "lib/view/content.h"

namespace ptm {

/// A scene folder, as its client has it so far. If the scene is replaced, the old one is drawn
/// until the new one can be.
class StreamedContent : public Content {
 public:
  StreamedContent(Location root, ContentOptions options, Pace pace, Log& log);

  [[nodiscard]] std::optional<Opening> opening() const override;
  void look(const std::optional<Viewpoint>& view, glm::uvec2 picture) override;
  void poll() override;
  void wait(double seconds) override;
  void settle() override;
  FrameStats draw(const gl::Target& target) override;

 private:
  /// One state of the folder.
  struct Edition {
    Edition(const Location& root, const ContentOptions& options, Pace pace)
        : stream(root, options.client, options.link, pace) {}

    [[nodiscard]] const SceneClient& client() const { return stream.client(); }
    void upload_textures();

    SceneStream stream;
    bool has_warned_of_cache = false;
    std::optional<Renderer> renderer;
    /// For each texture, the finest image that OpenGL has.
    std::vector<std::weak_ptr<const Image>> uploaded;
  };

  /// Runs each client, that of a replacement included.
  void advance(const std::function<void(SceneStream&)>& run);

  Location root_;
  ContentOptions options_;
  Pace pace_;
  Log& log_;
  std::optional<Viewpoint> view_;
  glm::uvec2 picture_{1};
  std::list<Edition> editions_;  ///< The first is drawn.
  FrameStats retired_;           ///< What those before it received.
};

}  // namespace ptm
