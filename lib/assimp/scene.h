#pragma once

#include "lib/import/foreign.h"

struct aiScene;  // NOLINT(readability-identifier-naming)

namespace ptm {

/// `ending` is the file's, and tells which of Assimp's habits to undo.
void convert_scene(const aiScene& scene, std::string_view ending, ForeignForm form,
                   ForeignScene& result);

}  // namespace ptm
