#pragma once

#include "lib/import/foreign.h"

namespace ptm {

/// `path` names the format and the folder of further files; the model itself is in `file`.
ForeignScene load_with_assimp(Bytes file, const fs::path& path, ForeignForm form);

}  // namespace ptm
