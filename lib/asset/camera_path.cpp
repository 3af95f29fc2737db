#include "lib/asset/camera_path.h"

#include <fmt/core.h>

#include <algorithm>
#include <glm/common.hpp>

#include "lib/base/files.h"
#include "lib/base/json.h"

namespace ptm {
namespace {

double number_in(const Json& json, std::string_view what) {
  if (!json.is_number() || std::abs(json.get<double>()) > kMaxCoordinate)
    throw Error(fmt::format("{} must be a number of at most 1e15", what));
  return json;
}

glm::dvec3 point_in(const Json& frame, const char* key) {
  const auto point = frame.find(key);
  if (point == frame.end() || !point->is_array() || point->size() != 3)
    throw Error(fmt::format("\"{}\" must be [x, y, z]", key));
  return {number_in(point->at(0), key), number_in(point->at(1), key), number_in(point->at(2), key)};
}

PathFrame frame_of(const Json& json, double fov, double earliest) {
  const PathFrame frame{number_in(json.contains("t") ? json.at("t") : Json(), "\"t\""),
                        {"", point_in(json, "eye"), point_in(json, "target"), fov}};
  if (frame.time < earliest) throw Error("\"t\" must start at 0 or later, and never fall");
  if (const std::string_view fault = camera_fault(frame.view); !fault.empty())
    throw Error(std::string(fault));
  return frame;
}

CameraPath path_of(const Json& json) {
  const auto frames = json.find("frames");
  if (frames == json.end() || !frames->is_array() || frames->empty()) {
    throw Error("not a camera path: it needs \"frames\", each with \"t\", \"eye\" and \"target\"");
  }
  const double fov = json.contains("fov") ? number_in(json.at("fov"), "\"fov\"") : kDefaultFov;
  if (fov <= 0 || fov >= 180) throw Error("\"fov\" must be between 0 and 180 degrees");
  CameraPath path;
  for (const Json& frame : *frames) {
    try {
      path.push_back(frame_of(frame, fov, path.empty() ? 0 : path.back().time));
    } catch (const Error& error) {
      throw Error(fmt::format("frame {}: {}", path.size(), error.what()));
    }
  }
  return path;
}

}  // namespace

CameraPath read_camera_path(const fs::path& file) {
  return about(file, [&] { return decode_camera_path(read_file(file)); });
}

CameraPath decode_camera_path(ByteSpan bytes) { return path_of(parse_json(bytes)); }

Bytes encode_camera_path(const CameraPath& path) {
  std::string text = fmt::format(R"({{"fov": {}, "frames": [)", path.front().view.fov);
  for (const auto& [time, view] : path) {
    text += fmt::format("\n  {{\"t\": {}, \"eye\": [{}, {}, {}], \"target\": [{}, {}, {}]}},", time,
                        view.eye.x, view.eye.y, view.eye.z, view.target.x, view.target.y,
                        view.target.z);
  }
  text.pop_back();
  return to_bytes(as_bytes(text + "\n]}\n"));
}

Viewpoint view_at(const CameraPath& path, double time) {
  const auto after = std::ranges::upper_bound(path, time, {}, &PathFrame::time);
  if (after == path.begin()) return after->view;
  const PathFrame& before = *(after - 1);
  if (after == path.end() || after->view == before.view) return before.view;
  const double share = (time - before.time) / (after->time - before.time);
  const Viewpoint between{"", glm::mix(before.view.eye, after->view.eye, share),
                          glm::mix(before.view.target, after->view.target, share), before.view.fov};
  return camera_fault(between).empty() ? between : before.view;
}

}  // namespace ptm
