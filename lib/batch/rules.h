#pragma once

#include "lib/base/endings.h"
#include "lib/batch/plan.h"

namespace ptm {

/// Images in folders, each to its whole name with `ending` added.
BatchRule image_rule(std::string_view ending);

/// Likewise for models. A scene is a folder.
BatchRule model_rule(std::string_view ending);

}  // namespace ptm
