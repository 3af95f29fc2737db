#pragma once

#include "lib/verify/source_reader.h"
#include "lib/verify/verify.h"

namespace ptm {

/// For a .pmesh or .ptmodel file. Throws, or fills in the verdict's summary and textures.
void verify_model(ByteSpan file, SourceReader* source, Verdict& verdict, Log& log);

}  // namespace ptm
