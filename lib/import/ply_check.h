#pragma once

#include "formats/common/bytes.h"

namespace ptm {

/// A PLY file in a form that Assimp 5.2 reads correctly. Throws if it holds less than its header
/// says, where Assimp would make up the rest or never return.
Bytes checked_ply(ByteSpan file);

}  // namespace ptm
