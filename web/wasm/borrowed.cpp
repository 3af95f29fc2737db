// What the decoders take from libraries elsewhere, they borrow from JavaScript here, which is
// smaller. It takes the place of json.cpp and zstd.cpp in formats/common.

#include "formats/common/zstd.h"
#include "web/wasm/host.h"

// These work on the top of the host's stack.
PTM_IMPORT(parse) void host_parse();
PTM_IMPORT(stringify) void host_stringify();
/// Leaves null unless the frame decodes to the size that it states, which is at most `most`.
PTM_IMPORT(unzstd) void host_unzstd(const uint8_t* frame, size_t size, double most);

namespace ptm {

Json parse_shallow(std::string_view text, Comments /*comments*/) {
  web::push(text);
  host_parse();
  return web::pop();
}

std::string compact_text(const Json& json) {
  web::push(json);
  host_stringify();
  return web::pop().get<std::string>();
}

/// No number is printed here.
double brief(float number) { return number; }

Bytes zstd_decompress(ByteSpan frame, uint64_t max_size) {
  host_unzstd(frame.data(), frame.size(), static_cast<double>(max_size));
  Json bytes = web::pop();
  expect(bytes.is_binary(), "a Zstandard frame does not decode");
  return std::move(bytes.get_binary());
}

}  // namespace ptm
