// ptm-rare.wasm: decodes SPIHT of version 1, or with raw bits.

#include "formats/spiht/decode.h"
#include "web/wasm/host.h"

ptm::Json ptm::web::answer(const Json& call) {
  return json_of_picture(spiht::decode(call["prefix"].get_binary(), call["level"]));
}
