#include "lib/base/json.h"

#include "lib/base/error.h"
#include "lib/base/text.h"

namespace ptm {

Json parse_json(ByteSpan bytes) {
  try {
    return parse_shallow(decode_text(bytes), Comments::skipped);
  } catch (const Json::exception& error) {
    throw Error("not valid JSON: " + cause_of(error));
  }
}

std::string json_text(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace ptm
