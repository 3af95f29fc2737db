#pragma once

#include <nlohmann/json.hpp>

#include "formats/common/bytes.h"

namespace ptm {

using Json = nlohmann::json;

/// Parses a file as an editor may have saved it. Throws an Error that says where it goes wrong.
Json parse_json(ByteSpan bytes);

/// Bytes that are not UTF-8, as a file name may have, become U+FFFD.
std::string json_text(const Json& json, int indent = -1);

}  // namespace ptm
