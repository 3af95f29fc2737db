#include "formats/common/zstd.h"

#include <zstd.h>

#include <memory>
#include <new>

namespace ptm {

Bytes zstd_compress(ByteSpan bytes, int level) {
  // Contexts are costly to set up beside the small pieces that we code.
  thread_local const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context(ZSTD_createCCtx(),
                                                                                  ZSTD_freeCCtx);
  if (!context) throw std::bad_alloc();
  Bytes frame(ZSTD_compressBound(bytes.size()));
  const size_t size = ZSTD_compressCCtx(context.get(), frame.data(), frame.size(), bytes.data(),
                                        bytes.size(), level);
  if (ZSTD_isError(size) != 0) throw std::bad_alloc();
  frame.resize(size);
  frame.shrink_to_fit();
  return frame;
}

Bytes zstd_decompress(ByteSpan frame, uint64_t max_size) {
  // Its values for "unknown" and "error" are the largest there are, so they fail this test too.
  const uint64_t size = ZSTD_getFrameContentSize(frame.data(), frame.size());
  expect(
      size <= max_size && ZSTD_findFrameCompressedSize(frame.data(), frame.size()) == frame.size(),
      "a Zstandard frame has the wrong size");
  Bytes bytes(checked_size(size));
  expect(ZSTD_decompress(bytes.data(), bytes.size(), frame.data(), frame.size()) == size,
         "a Zstandard frame does not decode");
  return bytes;
}

}  // namespace ptm
