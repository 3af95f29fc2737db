#pragma once
// Files that are no models, and models in formats that we do not read.

#include "formats/common/bytes.h"
#include "lib/base/error.h"

namespace ptm {

/// Throws for those, with what to do about it. `ending` has its dot and is in lower case.
void refuse_unread(ByteSpan file, std::string_view ending);

/// Whether a folder's file is a model in such a format, or a ZIP file that holds a model.
bool is_unread_model(const fs::path& path);

}  // namespace ptm
