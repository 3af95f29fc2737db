#include "formats/spiht/decode.h"

#include <utility>
#include <variant>

#include "formats/spiht/binary_coders.h"
#include "formats/spiht/partitioner.h"

namespace ptm::spiht {

struct Decoder::State {
  using Modelled = Partitioner<ModelledDecoder, Unknown>;
  using Raw = Partitioner<BitDecoder, Unknown>;
  using Either = std::variant<Modelled, Raw>;

  explicit State(const Coding& how)
      : coding(how),
        bands(how.shape),
        partitioner(how.raw_bits
                        ? Either(std::in_place_type<Raw>, bands, how.planes, unknown)
                        : Either(std::in_place_type<Modelled>, bands, how.planes, unknown)) {}

  Coding coding;
  Bands bands;
  Unknown unknown;
  Either partitioner;
};

Decoder::Decoder(const Coding& coding) : state_(std::make_unique<State>(coding)) {}

Decoder::~Decoder() = default;

void Decoder::feed(ByteSpan bytes) {
  std::visit(
      [&](auto& partitioner) {
        partitioner.coder.feed(bytes);
        partitioner.run();
      },
      state_->partitioner);
}

Image Decoder::image(uint32_t level) const& {
  const Coding& coding = state_->coding;
  check_level(coding.shape, level);
  const auto sorted = [&](const auto& partitioner) {
    return SparsePlanes(partitioner.significant(), state_->bands, coding.shape, level);
  };
  return std::visit(sorted, state_->partitioner).image(coding.colours);
}

Image Decoder::image(uint32_t level) && {
  const Coding coding = state_->coding;
  check_level(coding.shape, level);
  auto coefficients = std::visit([](auto& partitioner) { return partitioner.take_significant(); },
                                 state_->partitioner);
  state_.reset();
  const SparsePlanes planes(std::exchange(coefficients, {}), Bands(coding.shape), coding.shape,
                            level);
  return planes.image(coding.colours);
}

Image decode(ByteSpan prefix, uint32_t level, uint64_t size) {
  size = std::min<uint64_t>(size, prefix.size());
  const Header header = whole_header(ByteRange{0, size}.of(prefix));
  Decoder decoder(header.coding);
  for (const Section& piece : header.pieces) {
    if (piece.range.begin >= size) break;
    if (piece.range.end <= prefix.size()) (void)piece.verified(piece.range.of(prefix));
    decoder.feed(ByteRange{piece.range.begin, std::min(piece.range.end, size)}.of(prefix));
  }
  return std::move(decoder).image(level);
}

}  // namespace ptm::spiht
