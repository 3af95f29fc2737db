#pragma once

#include "lib/build/stages.h"
#include "lib/verify/verify.h"

namespace ptm {

/// Fills in the verdict's summary and textures, or throws. `source` may be null.
void verify_scene(const PlacedScene* source, const VerifyOptions& options, Verdict& verdict,
                  Log& log);

}  // namespace ptm
