#pragma once
// Telling our own outputs apart.

#include "formats/common/bytes.h"
#include "lib/base/error.h"
#include "lib/batch/memory.h"

namespace ptm {

enum class EncodedKind : uint8_t { texture, model, cells, scene };

struct Encoded {
  EncodedKind kind;
  Bytes file;  ///< Empty for a scene, which is a folder.
};

/// Goes by content. A scene is named by its folder or by its root.
Encoded open_encoded(const fs::path& path);

/// Also claims the memory for decoding it, and for comparing that with a source.
Encoded open_encoded(const fs::path& path, const Allowance& memory);

bool is_scene_folder(const fs::path& path);

/// Whether something in a folder is an output of ours, going by its name.
bool is_encoded_entry(const fs::path& path);

/// The name of what it was made from: "wall.png" for "wall.png.ptm".
std::string source_name(const fs::path& encoded);

}  // namespace ptm
