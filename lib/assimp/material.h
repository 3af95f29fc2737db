#pragma once

#include "lib/import/foreign.h"

struct aiScene;  // NOLINT(readability-identifier-naming)

namespace ptm {

/// With the images that they use.
void add_materials(const aiScene& scene, ForeignForm form, ForeignScene& result);

}  // namespace ptm
