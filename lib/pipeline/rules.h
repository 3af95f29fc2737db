#pragma once

#include "lib/batch/plan.h"

namespace ptm {

inline constexpr std::string_view kPtmEnding = ".ptm";
inline constexpr std::string_view kSpihtEnding = ".spiht";
inline constexpr std::string_view kMeshEnding = ".pmesh";
inline constexpr std::string_view kModelEnding = ".ptmodel";
inline constexpr std::string_view kCellsEnding = ".cells";
inline constexpr std::string_view kSceneEnding = ".scene";

/// Images in folders, each to its whole name with `ending` added.
BatchRule image_rule(std::string_view ending);

/// Likewise for models. A scene is a folder.
BatchRule model_rule(std::string_view ending);

}  // namespace ptm
