#pragma once

#include "formats/spiht/header.h"
#include "formats/spiht/picture.h"

namespace ptm::spiht {

/// Decodes a stream as its bytes come, each only once.
class Decoder {
 public:
  static std::unique_ptr<Decoder> open(const Coding& coding);
  /// For a program that must be small. The coding must be the usual one.
  static std::unique_ptr<Decoder> open_usual(const Coding& coding);

  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  virtual ~Decoder() = default;

  /// The next bytes of the stream, however many.
  virtual void feed(ByteSpan bytes) = 0;
  /// The picture so far, until more is fed. A smaller level takes less work.
  [[nodiscard]] PixelRows pixels(uint32_t level = 0) const;
  [[nodiscard]] Image image(uint32_t level = 0) const { return pixels(level).image(); }
  /// For a lower peak of memory, where nothing more will be asked of it.
  Image last_image(uint32_t level);

 protected:
  explicit Decoder(const Coding& coding) : coding_(coding) {}

  [[nodiscard]] virtual BandRows rows(uint32_t level) const = 0;
  virtual BandRows last_rows(uint32_t level) { return rows(level); }

  const Coding coding_;
};

/// Whether so many bytes have much to say about a picture of that size.
inline bool says_much(const ImageShape& shape, uint64_t size) {
  constexpr uint64_t kMostPixelsForAByte = 256;
  return shape.pixel_count() <= size * kMostPixelsForAByte;
}

/// From the first `size` bytes of the file, or of a prefix that ends anywhere after the header.
/// Checks each piece that it uses, unless the prefix ends within it.
Image decode(ByteSpan prefix, uint32_t level = 0, uint64_t size = UINT64_MAX,
             decltype(&Decoder::open) open = Decoder::open);

}  // namespace ptm::spiht
