// ptm-lossless.wasm: decodes PTM, which few models have.

#include "formats/ptm/decode.h"
#include "web/wasm/host.h"

ptm::Json ptm::web::answer(const Json& call) {
  return json_of_picture(lossless::decode(call["prefix"].get_binary(), call["level"]));
}
