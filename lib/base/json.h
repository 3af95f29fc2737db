#pragma once

#include "formats/common/bytes.h"
#include "formats/common/json.h"

namespace ptm {

/// Parses a file as an editor may have saved it. Throws an Error that says where it goes wrong.
Json parse_json(ByteSpan bytes);

/// Bytes that are not UTF-8, as a file name may have, become U+FFFD.
std::string json_text(const Json& json, int indent = -1);

}  // namespace ptm
