#pragma once

#include <vector>

#include "formats/common/bytes.h"
#include "formats/common/viewpoint.h"
#include "lib/base/error.h"

namespace ptm {

struct PathFrame {
  double time = 0;
  Viewpoint view;
};

/// Not empty, and in order of time.
using CameraPath = std::vector<PathFrame>;

CameraPath read_camera_path(const fs::path& file);
CameraPath decode_camera_path(ByteSpan bytes);
Bytes encode_camera_path(const CameraPath& path);

/// Between the frames on either side of `time`.
Viewpoint view_at(const CameraPath& path, double time);

}  // namespace ptm
