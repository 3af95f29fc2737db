#pragma once

#include "lib/assimp/survey.h"

struct aiScene;  // NOLINT(readability-identifier-naming)

namespace ptm {

/// `ending` is the file's, and tells which of Assimp's habits to undo.
void convert_scene(const aiScene& scene, std::string_view ending, ForeignForm form,
                   const Survey& survey, ForeignScene& result);

}  // namespace ptm
