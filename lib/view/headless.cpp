#include "lib/image/compare.h"
#include "lib/image/read.h"
#include "lib/render/context.h"
#include "lib/view/frame_folder.h"
#include "lib/view/view.h"

namespace ptm {
namespace {

/// Equal pictures get a finite PSNR, so that it can be averaged and written as JSON.
void compare(const fs::path& file, const Image& picture, Lighting lighting, FrameStats& stats,
             Log& log) {
  constexpr double kIdentical = 99;
  const Image other = read_image(file, log);
  if (other.shape != picture.shape) {
    throw FileError(
        file, "is " + describe(other.shape) + ", but the frames are " + describe(picture.shape));
  }
  stats.psnr = std::min(kIdentical, psnr(other, picture));
  const std::array<uint8_t, 3> background = background_of(lighting);
  const auto is_empty = [&](const Image& image, size_t at) {
    return std::equal(background.begin(), background.end(), &image.data[at]);
  };
  size_t holes = 0;
  for (size_t at = 0; at < picture.data.size(); at += background.size())
    holes += is_empty(picture, at) && !is_empty(other, at) ? 1U : 0U;
  stats.holes = static_cast<double>(holes) / static_cast<double>(picture.shape.pixel_count());
}

}  // namespace

std::vector<FrameStats> view_headless(const std::string& target, const ViewOptions& options,
                                      Log& log) {
  const HeadlessContext context;
  const std::unique_ptr<Content> content =
      open_content(target, options.content, Pace::simulated, log);
  const gl::Target picture = make_picture_target(options.size);
  std::optional<FrameFolder> folder;
  if (options.frames) folder.emplace(*options.frames);

  std::vector<FrameStats> frames;
  const auto shoot = [&](double time, bool settle) {
    settle ? content->settle() : content->wait(0);
    frames.push_back(draw_timed(*content, picture, time));
    if (!folder && !options.compare) return;
    Image image = read_picture(picture);
    if (options.compare)
      compare(*options.compare / frame_name(frames.size() - 1), image,
              options.content.render.lighting, frames.back(), log);
    if (folder) folder->add(std::move(image));
  };
  if (options.path) {
    Progress progress(log, "frames", options.path->size());
    content->look(options.path->front().view, options.size);
    for (const auto& [time, view] : *options.path) {
      // The camera stays where it was until the frame's time: the client never sees ahead.
      content->wait(time - (frames.empty() ? 0 : frames.back().time));
      content->look(view, options.size);
      shoot(time, options.settle);
      progress.step();
    }
  } else {
    content->look(std::nullopt, options.size);
    shoot(0, true);
  }
  if (folder) folder->commit();
  return frames;
}

}  // namespace ptm
