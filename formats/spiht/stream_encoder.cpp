#include "formats/spiht/stream_encoder.h"

#include <variant>

#include "formats/spiht/binary_coders.h"
#include "formats/spiht/coefficients.h"
#include "formats/spiht/partitioner.h"

namespace ptm::spiht {

struct StreamEncoder::State {
  using Modelled = Partitioner<ModelledEncoder, Coefficients>;
  using Raw = Partitioner<BitEncoder, Coefficients>;
  using Either = std::variant<Modelled, Raw>;

  struct Milestone {
    size_t length;
    std::vector<double> errors;
  };

  State(const Image& image, bool raw_bits)
      : coding{image.shape, raw_bits, 0, choose_colours(image)},
        bands(image.shape),
        coefficients(image, coding.colours, bands),
        partitioner(
            raw_bits
                ? Either(std::in_place_type<Raw>, bands, coefficients.planes(), coefficients)
                : Either(std::in_place_type<Modelled>, bands, coefficients.planes(), coefficients)),
        milestones{{0, coefficients.level_errors()}} {
    coding.planes = static_cast<uint8_t>(coefficients.planes());
  }

  /// Codes a little more. False if all has been said.
  bool advance() {
    constexpr size_t kGrowth = 512;
    return std::visit(
        [&](auto& p) {
          if (p.finished()) return false;
          p.coder.limit += 1 + (p.coder.limit / kGrowth);
          p.run();
          milestones.push_back(
              {p.finished() ? p.coder.size() : p.coder.limit, coefficients.level_errors()});
          return true;
        },
        partitioner);
  }

  Coding coding;
  Bands bands;
  Coefficients coefficients;
  Either partitioner;
  std::vector<Milestone> milestones;
};

StreamEncoder::StreamEncoder(const Image& image, bool raw_bits)
    : state_(std::make_unique<State>(image, raw_bits)) {}

StreamEncoder::~StreamEncoder() = default;

const Coding& StreamEncoder::coding() const { return state_->coding; }

Bytes StreamEncoder::stream(size_t length) {
  while (state_->milestones.back().length < length && state_->advance()) {
  }
  Bytes bytes = std::visit([](const auto& p) { return p.coder.flushed(); }, state_->partitioner);
  bytes.resize(std::min(length, state_->milestones.back().length));
  return bytes;
}

size_t StreamEncoder::length_for(uint32_t level, double error, size_t limit) {
  const auto enough = [&](const State::Milestone& m) {
    return m.errors[level] <= error || m.length >= limit;
  };
  const std::vector<State::Milestone>& milestones = state_->milestones;
  while (!enough(milestones.back()) && state_->advance()) {
  }
  return std::min(limit, std::find_if(milestones.begin(), milestones.end() - 1, enough)->length);
}

double StreamEncoder::error_at(size_t length) const {
  const std::vector<State::Milestone>& milestones = state_->milestones;
  return std::ranges::lower_bound(milestones.begin(), milestones.end() - 1, length, {},
                                  &State::Milestone::length)
      ->errors[0];
}

}  // namespace ptm::spiht
