#pragma once

#include "lib/import/import.h"
#include "tests/support/files.h"

namespace ptm::test {

class ImportTest : public ::testing::Test {
 protected:
  Scene load(const fs::path& name, std::string_view content) {
    return import_scene(folder.write(name, content), options, log);
  }
  std::string refusal(const fs::path& name, std::string_view content) {
    return failure_of([&] { load(name, content); });
  }

  TempFolder folder;
  ImportOptions options;
  RecordingLog log;
};

/// The corners of every triangle, in the source's coordinates, to a tenth of a thousandth.
inline std::vector<std::array<double, 3>> corners_of(const Scene& scene) {
  std::vector<std::array<double, 3>> corners;
  for (const Mesh& mesh : flatten(scene)) {
    for (const Triangle& triangle : mesh.triangles) {
      for (const glm::vec3& corner : mesh.corners(triangle)) {
        const glm::dvec3 p = glm::round((scene.origin + glm::dvec3(corner)) * 1e4) / 1e4;
        corners.push_back({p.x, p.y, p.z});
      }
    }
  }
  return corners;
}

using Corners = std::vector<std::array<double, 3>>;

}  // namespace ptm::test
