#include "formats/spiht/decode.h"

#include "formats/spiht/partitioner.h"
#include "formats/spiht/readers.h"
#include "formats/spiht/v1/decoder.h"

namespace ptm::spiht {
namespace {

template <class Reader>
class BlockDecoder : public Decoder {
 public:
  explicit BlockDecoder(const Coding& coding)
      : Decoder(coding), known_(coding_), partitioner_(known_, unknown_) {}

  /// A long piece goes in parts, so that it is never copied whole.
  void feed(ByteSpan bytes) override {
    constexpr size_t kPart = 64 << 10;
    for (size_t at = 0; at < bytes.size() && !partitioner_.finished(); at += kPart) {
      const ByteSpan part = bytes.subspan(at, std::min(kPart, bytes.size() - at));
      pending_.insert(pending_.end(), part.begin(), part.end());
      reader_.look_at(pending_);
      partitioner_.run(reader_);
      pending_ = to_bytes(reader_.unread());
    }
  }

 private:
  [[nodiscard]] BandRows rows(uint32_t /*level*/) const override { return known_.rows(); }

  Known known_;
  Unknown unknown_;
  Partitioner<Reader, Unknown> partitioner_;
  Reader reader_;
  Bytes pending_;
};

}  // namespace

std::unique_ptr<Decoder> Decoder::open(const Coding& coding) {
  if (coding.version == 1) return v1::make_decoder(coding);
  if (coding.raw_bits) return std::make_unique<BlockDecoder<PlainReader>>(coding);
  return open_usual(coding);
}

std::unique_ptr<Decoder> Decoder::open_usual(const Coding& coding) {
  expect(coding.is_usual(), "the stream is of another kind");
  return std::make_unique<BlockDecoder<RangeReader>>(coding);
}

PixelRows Decoder::pixels(uint32_t level) const {
  check_level(coding_.shape, level);
  return {coding_, level, rows(level)};
}

Image Decoder::last_image(uint32_t level) {
  check_level(coding_.shape, level);
  return PixelRows(coding_, level, last_rows(level)).image();
}

Image decode(ByteSpan prefix, uint32_t level, uint64_t size, decltype(&Decoder::open) open) {
  size = std::min<uint64_t>(size, prefix.size());
  const Header header = whole_header(ByteRange{0, size}.of(prefix));
  const std::unique_ptr<Decoder> decoder = open(header.coding);
  for (const Section& piece : header.pieces) {
    if (piece.range.begin >= size) break;
    if (piece.range.end <= prefix.size()) (void)piece.verified(piece.range.of(prefix));
    decoder->feed(ByteRange{piece.range.begin, std::min(piece.range.end, size)}.of(prefix));
  }
  return decoder->last_image(level);
}

}  // namespace ptm::spiht
