#pragma once

#include "formats/gltf/document.h"
#include "formats/model/description.h"

namespace ptm {

/// Throws an Error with the place of the first difference. It goes by the JSON, member by member,
/// so it notices the loss of what ptm knows nothing of. The pixels of images are not compared.
void compare_documents(const gltf::Document& source, const gltf::Document& decoded,
                       const model::Description& description);

}  // namespace ptm
