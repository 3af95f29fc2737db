// The C library and ptm-view drive one client, so they must agree.

#include <fmt/core.h>

#include "lib/asset/camera_path.h"
#include "tests/support/tools.h"

namespace ptm::test {
namespace {

using Walk = ToolTest;

TEST_F(Walk, TheCSampleWouldDrawWhatTheViewerDoesInTheMuseum) {
  constexpr size_t kStops = 6;
  succeed({"make-museum", "-o", "."});
  succeed({"ptm-build", "museum.glb", "-o", "scene", "--max-cells", "48", "--samples", "1"});
  const CameraPath tour = read_camera_path(folder / "tour.json");
  CameraPath stops;
  for (size_t i = 0; i < kStops; ++i) stops.push_back(tour[i * tour.size() / kStops]);
  const Bytes path = encode_camera_path(stops);
  folder.write("stops.json", path);

  const Json report =
      succeed({"ptm-view", "scene", "--headless", "--settle", "--path", "stops.json"});
  std::string expected;
  for (const Json& frame : report["frames"]) {
    ASSERT_GT(frame["triangles"], 0);
    expected += fmt::format("{} triangles and {} texels, after {} bytes in {} requests\n",
                            frame["triangles"].dump(), frame["texture_bytes"].get<uint64_t>() / 4,
                            frame["bytes"].dump(), frame["requests"].dump());
  }
  const Outcome walked = run({tool_folder() / "samples/walk", "scene"}, path);
  EXPECT_EQ(walked.exit_code, 0) << walked.err;
  EXPECT_EQ(walked.out, expected);
}

}  // namespace
}  // namespace ptm::test
