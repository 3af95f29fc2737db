#include <fmt/core.h>

#include <thread>

#include "lib/base/interrupt.h"
#include "lib/base/units.h"
#include "lib/transport/http_source.h"
#include "lib/view/frame_folder.h"
#include "lib/view/view.h"
#include "lib/view/window.h"

namespace ptm {
namespace {

constexpr double kRecordInterval = 0.1;
/// For displays that do not wait for the screen.
constexpr auto kShortestFrame = std::chrono::milliseconds(4);

std::string status_text(const FrameStats& stats, double frame_seconds, bool orbits) {
  return fmt::format(
             "{} received in {} requests\n{} of textures resident, {:.0f}% of levels here\n{} "
             "triangles, "
             "{:.0f} frames/s\n{}",
             format_size(stats.bytes), stats.requests, format_size(stats.texture_bytes),
             100 * stats.quality, stats.triangles, 1 / frame_seconds,
             orbits ? "drag: orbit  wheel: zoom  Esc: quit"
                    : "drag: look  WASD: walk  Q/E: down/up  Esc: quit") +
         (stats.loss.empty() ? "" : '\n' + stats.loss);
}

class Viewer {
 public:
  Viewer(const std::string& target, const ViewOptions& options, Log& log)
      : options_(options),
        window_("ptm-view " + target.substr(0, is_url(target) ? target.find('?') : target.npos),
                options.size),
        content_(open_content(target, options.content, Pace::real, log)),
        picture_(make_picture_target(window_.size())) {
    if (options.frames) folder_.emplace(*options.frames);
  }

  std::vector<FrameStats> run() {
    try {
      show_until_done();
    } catch (const FileError&) {
      // A walk cannot be had again, so it is kept when the server goes away.
      save_recording();
      throw;
    }
    if (!options_.path) keep_frame();
    if (folder_) folder_->commit();
    save_recording();
    return frames_;
  }

 private:
  void show_until_done() {
    const InterruptWatch interrupt;
    const Clock::time_point start = Clock::now();
    const auto path_ended = [&] {
      return options_.path && frames_.size() == options_.path->size();
    };
    while (!path_ended() && !interrupt.interrupted() && window_.begin_frame()) {
      const Clock::time_point now = Clock::now();
      show(std::chrono::duration<double>(now - start).count());
      std::this_thread::sleep_until(now + kShortestFrame);
    }
  }

  void save_recording() const {
    if (options_.record && !recording_.empty())
      write_file(*options_.record, encode_camera_path(recording_));
  }

  void show(double time) {
    const double elapsed = time - last_.time;
    frame_seconds_ = glm::mix(frame_seconds_, elapsed, 0.1);
    const std::optional<Opening> opening = content_->opening();
    if (options_.path) {
      view_ = view_at(*options_.path, time);
    } else if (opening) {
      view_ = steered(view_.value_or(opening->view), window_.steering(elapsed), *opening, elapsed);
    }
    const glm::uvec2 size = window_.size();
    if (size != picture_.size()) picture_ = make_picture_target(size);
    content_->look(view_, size);
    content_->poll();
    last_ = draw_timed(*content_, picture_, time);
    window_.present(picture_, status_text(last_, frame_seconds_, opening && opening->from_outside));

    while (options_.path && frames_.size() < options_.path->size() &&
           (*options_.path)[frames_.size()].time <= time)
      keep_frame();
    if (view_ && (recording_.empty() || time >= recording_.back().time + kRecordInterval))
      recording_.push_back({time, *view_});
  }

  void keep_frame() {
    frames_.push_back(last_);
    if (folder_) folder_->add(read_picture(picture_));
  }

  const ViewOptions& options_;
  Window window_;
  std::unique_ptr<Content> content_;
  gl::Target picture_;
  std::optional<FrameFolder> folder_;
  std::optional<Viewpoint> view_;
  FrameStats last_;
  double frame_seconds_ = 0.03;
  std::vector<FrameStats> frames_;
  CameraPath recording_;
};

}  // namespace

std::vector<FrameStats> view_in_window(const std::string& target, const ViewOptions& options,
                                       Log& log) {
  return Viewer(target, options, log).run();
}

}  // namespace ptm
