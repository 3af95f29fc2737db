#include "lib/view/content.h"

#include "formats/cells/cells.h"
#include "formats/texture/texture.h"
#include "lib/base/endings.h"
#include "lib/base/files.h"
#include "lib/base/parallel.h"
#include "lib/image/read.h"
#include "lib/transport/http_source.h"
#include "lib/view/impostor_content.h"
#include "lib/view/model_content.h"
#include "lib/view/streamed_content.h"
#include "lib/view/whole_content.h"
#include "lib/view/whole_scenes.h"

namespace ptm {
namespace {

enum class TargetKind : uint8_t { scene_folder, model, texture, image, source_model };

/// A URL is told by its name, so as not to wait for the server; a file by its content.
TargetKind kind_of(const Location& location, bool remote) {
  const std::string ending = ending_of(location.file);
  if (ending == ".json") return TargetKind::scene_folder;
  if (ending == kPtmEnding || ending == kSpihtEnding) return TargetKind::texture;
  if (ending == kModelEnding || ending == kMeshEnding) return TargetKind::model;
  if (has_image_ending(location.file)) return TargetKind::image;
  if (remote)
    throw FileError(
        location.name(),
        "a URL must name a scene folder, its scene.json, a .ptmodel or .pmesh file, or a texture");
  if (has_model_ending(location.file)) return TargetKind::source_model;
  constexpr uint64_t kEnoughToTell = 64;
  const Bytes start = read_range(location.name(), {0, kEnoughToTell});
  if (kCellsFormat.matches(start))
    throw FileError(location.name(), "holds no geometry; ptm-cells --plot draws cells");
  if (model::is_model(start)) return TargetKind::model;
  return is_texture(start) ? TargetKind::texture : TargetKind::source_model;
}

}  // namespace

FrameStats draw_timed(Content& content, const gl::Target& target, double time) {
  const Clock::time_point start = Clock::now();
  content.play(time);
  FrameStats stats = content.draw(target);
  glFinish();
  stats.time = time;
  stats.milliseconds = std::chrono::duration<double, std::milli>(Clock::now() - start).count();
  return stats;
}

std::unique_ptr<Content> open_content(const std::string& target, const ContentOptions& options,
                                      Pace pace, Log& log) {
  const bool remote = is_url(target);
  Location location = remote ? remote_location(target) : local_location(target);
  const TargetKind kind = kind_of(location, remote);
  if ((options.animation || options.variant) && kind != TargetKind::model) {
    if (kind != TargetKind::source_model)
      throw FileError(location.name(), "--animation and --variant are for models");
    return posed_source(target, options, log);
  }
  if (kind == TargetKind::scene_folder && remote && impostor::is_welcome(peek(location))) {
    if (options.reference || options.render.clip || options.render.environment)
      throw FileError(
          location.name(),
          "an impostor server gives out no scene for --reference, --clip or --environment");
    return std::make_unique<ImpostorContent>(location, options, pace);
  }
  // A cut lays open what the PVS leaves out.
  if (kind == TargetKind::scene_folder && !options.reference && !options.render.clip) {
    return std::make_unique<StreamedContent>(location, options, pace, log);
  }
  if (kind == TargetKind::model) {
    auto content =
        options.reference
            ? std::make_unique<ModelContent>(location, SimulatedLink(), Pace::simulated, options)
            : std::make_unique<ModelContent>(location, options.link, pace, options);
    if (options.reference) content->settle();
    return content;
  }
  return about(location.name(), [&] {
    const auto load = [&] {
      if (kind == TargetKind::scene_folder) return from_folder(location);
      if (kind == TargetKind::source_model) return from_source(target, options.import, log);
      const Bytes file = location.source->fetch({location.file}, {}).bytes;
      return from_image(kind == TargetKind::texture ? decode_texture(file, 0, parallel_for)
                                                    : decode_image(file, location.name(), log));
    };
    return std::make_unique<WholeContent>(load(), options.render);
  });
}

}  // namespace ptm
