#pragma once

#include "lib/asset/camera_path.h"
#include "lib/view/content.h"

namespace ptm {

struct ViewOptions {
  ContentOptions content;
  glm::uvec2 size{1280, 720};
  std::optional<CameraPath> path;
  std::optional<fs::path> frames;   ///< A folder for the path's frames.
  std::optional<fs::path> compare;  ///< For headless: a folder of frames to measure against.
  std::optional<fs::path> record;   ///< For the window: a camera path to write.
  bool settle = false;              ///< For headless.
};

/// One frame for each entry of the path, in simulated time. Without a path, one settled frame
/// from the opening viewpoint.
std::vector<FrameStats> view_headless(const std::string& target, const ViewOptions& options,
                                      Log& log);

/// Until the window is closed or the path ends. Returns the stats at each entry of the path, or
/// without one, of the last frame.
std::vector<FrameStats> view_in_window(const std::string& target, const ViewOptions& options,
                                       Log& log);

}  // namespace ptm
