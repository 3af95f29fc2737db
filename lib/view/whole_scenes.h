#pragma once
// What can be loaded whole.

#include "lib/import/import.h"
#include "lib/render/whole_scene.h"
#include "lib/transport/source.h"

namespace ptm {

WholeScene from_folder(const Location& location);
WholeScene from_source(const fs::path& path, const ImportOptions& options, Log& log);
/// The image on an upright sheet, one unit high.
WholeScene from_image(Image image);

}  // namespace ptm
