#pragma once

#include "formats/scene/stand_in.h"
#include "lib/build/stages.h"

namespace ptm {

/// One for the whole scene, and finer ones for the parts of each that has many triangles. Their
/// packs are added to `files`.
scene::StandIns make_stand_ins(const PlacedScene& placed, const Cells& cells,
                               std::vector<scene::NamedFile>& files, Log& log);

}  // namespace ptm
