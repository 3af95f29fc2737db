#include "formats/spiht/v1/decoder.h"

#include "formats/spiht/v1/binary_coders.h"
#include "formats/spiht/v1/partitioner.h"

namespace ptm::spiht::v1 {
namespace {

template <class Coder>
class ListDecoder : public Decoder {
 public:
  explicit ListDecoder(const Coding& coding) : Decoder(coding), bands_(coding.shape) {
    partitioner_.emplace(bands_, coding.planes, unknown_);
  }

  void feed(ByteSpan bytes) override {
    partitioner_->coder.feed(bytes);
    partitioner_->run();
  }

 private:
  [[nodiscard]] BandRows rows(uint32_t level) const override {
    return sorted_rows(partitioner_->significant(), bands_, level);
  }

  BandRows last_rows(uint32_t level) override {
    const BlockList<Significant> significant = partitioner_->take_significant();
    partitioner_.reset();
    return sorted_rows(significant, bands_, level);
  }

  Bands bands_;
  Unknown unknown_;
  std::optional<Partitioner<Coder, Unknown>> partitioner_;
};

}  // namespace

std::unique_ptr<Decoder> make_decoder(const Coding& coding) {
  if (coding.raw_bits) return std::make_unique<ListDecoder<BitDecoder>>(coding);
  return std::make_unique<ListDecoder<ModelledDecoder>>(coding);
}

}  // namespace ptm::spiht::v1
