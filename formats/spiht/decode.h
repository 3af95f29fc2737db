#pragma once

#include <memory>

#include "formats/spiht/header.h"

namespace ptm::spiht {

/// Decodes a stream as its bytes come, each only once.
class Decoder {
 public:
  explicit Decoder(const Coding& coding);
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  ~Decoder();

  /// The next bytes of the stream, however many.
  void feed(ByteSpan bytes);
  /// The picture so far. A smaller level takes less work.
  [[nodiscard]] Image image(uint32_t level = 0) const&;
  /// Frees the decoder first, for a lower peak of memory.
  [[nodiscard]] Image image(uint32_t level = 0) &&;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Whether so many bytes have much to say about a picture of that size.
inline bool says_much(const ImageShape& shape, uint64_t size) {
  constexpr uint64_t kMostPixelsForAByte = 256;
  return shape.pixel_count() <= size * kMostPixelsForAByte;
}

/// From the first `size` bytes of the file, or of a prefix that ends anywhere after the header.
/// Checks each piece that it uses, unless the prefix ends within it.
Image decode(ByteSpan prefix, uint32_t level = 0, uint64_t size = UINT64_MAX);

}  // namespace ptm::spiht
