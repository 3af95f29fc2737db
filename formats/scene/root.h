#pragma once
// scene.json, the root of a scene folder. See SPEC.md beside this file.

#include <optional>
#include "formats/common/bytes.h"

#include "formats/common/light.h"
#include "formats/common/viewpoint.h"
#include "formats/scene/names.h"

namespace ptm::scene {

inline constexpr const char* kRootName = "scene.json";
inline constexpr std::string_view kFormatName = "ptm-scene";
inline constexpr int kVersion = 1;
inline constexpr uint32_t kMaxRootSize = 4 << 20;

struct Root {
  glm::dvec3 origin{0};
  std::string map_file;
  std::vector<Viewpoint> viewpoints;  ///< The first is where a walk starts.
  /// None if release 1.0.0 wrote it, which kept no lights, copyright or material extensions.
  std::optional<std::vector<Light>> lights;
  std::string copyright;

  bool operator==(const Root&) const = default;
};

Bytes encode_root(const Root& root);
Root decode_root(ByteSpan file);

/// Whether the bytes start as a root does, damaged or not.
bool looks_like_root(ByteSpan prefix);

}  // namespace ptm::scene
