#include "formats/spiht/encode.h"

#include <cmath>
#include <numeric>
#include <utility>

#include "formats/spiht/coefficients.h"
#include "formats/spiht/decode.h"
#include "formats/spiht/stream_encoder.h"

namespace ptm::spiht {
namespace {

/// Each piece costs 7 bytes or so of header.
constexpr size_t kShortestPiece = 64;

double measure(const Image& image, const std::optional<UsedSamples>& used, PixelRows rows) {
  Difference difference(image, used);
  Bytes row(image.shape.row_size());
  for (size_t y = 0; y < image.shape.height; ++y) {
    rows.next(row.data());
    difference.add_row(y, row.data());
  }
  return std::min(kMaxPsnr, difference.psnr());
}

/// Decodes the stream, as a reader would, to each length of its curve.
std::vector<double> measure_curve(const Image& image, const std::optional<UsedSamples>& used,
                                  const Stream& stream) {
  const std::unique_ptr<Decoder> decoder = Decoder::open(stream.coding);
  std::vector<double> psnrs;
  uint64_t fed = 0;
  for (const uint64_t length : curve_lengths(stream.bytes.size())) {
    decoder->feed(ByteRange{std::exchange(fed, length), length}.of(stream.bytes));
    psnrs.push_back(measure(image, used, decoder->pixels()));
  }
  return psnrs;
}

/// About the coarsest that reaches the target, or else the finest. The coefficients' error is off
/// from the picture's where samples clip, round or are not used, so each trial makes the picture.
uint32_t coarseness_for(const Image& image, const std::optional<UsedSamples>& used,
                        const Transform& transform, Coding coding, double target) {
  struct Trial {
    double octaves;
    double psnr;
  };
  constexpr double kMargin = 0.02;
  constexpr int kEnoughTrials = 12;
  const Bands bands(image.shape);
  std::optional<Trial> reaches;
  std::optional<Trial> misses;
  uint32_t best = Coding::kFinest;
  double octaves =
      std::log2(Coding::kFinest * kStepsInFullScale * 3.0) - (target / 20 * std::log2(10));
  for (int trials = 1;; ++trials) {
    coding.coarseness = static_cast<uint32_t>(
        std::clamp<double>(std::exp2(octaves), Coding::kFinest, Coding::kCoarsest));
    const Trial trial{
        std::log2(coding.coarseness),
        measure(image, used,
                {coding, 0, Quantised(transform, coding.coarseness).rows(coding, bands)})};
    const double excess = trial.psnr - target - kMargin;
    (trial.psnr < target ? misses : reaches) = trial;
    if (trial.psnr >= target) best = coding.coarseness;
    if (std::abs(excess) <= kMargin || (reaches && trials >= kEnoughTrials) ||
        coding.coarseness == (trial.psnr < target ? Coding::kFinest : Coding::kCoarsest))
      return best;
    if (reaches && misses) {
      octaves =
          std::lerp(reaches->octaves, misses->octaves,
                    std::clamp((reaches->psnr - target - kMargin) / (reaches->psnr - misses->psnr),
                               0.1, 0.9));
    } else {
      // Twice the step costs 3 to 6 dB, but far less in a picture that is mostly flat.
      octaves = trial.octaves + (std::clamp(excess, -12.0, 12.0) * trials / 4);
    }
  }
}

std::vector<Stream::Milestone>::const_iterator milestone_at(const Stream& stream, size_t length) {
  return std::ranges::lower_bound(stream.milestones.begin(), stream.milestones.end() - 1, length,
                                  {}, &Stream::Milestone::length);
}

/// A level has enough once it is as near its own truth as the whole picture will be to the source.
std::vector<size_t> level_lengths(const Stream& stream) {
  const size_t length = stream.bytes.size();
  const auto error_of = [](const Stream::Milestone& milestone, uint32_t level) {
    return std::reduce(milestone.errors.begin() + level, milestone.errors.end());
  };
  const auto last = milestone_at(stream, length);
  std::vector<size_t> lengths = {length};
  for (uint32_t level = 1; level < stream.coding.shape.level_count(); ++level) {
    const auto enough =
        std::find_if(stream.milestones.begin(), last, [&](const Stream::Milestone& milestone) {
          return error_of(milestone, level) <= error_of(*last, 0);
        });
    const size_t needed = std::max(kShortestPiece, enough->length);
    lengths.push_back(needed + kShortestPiece > lengths.back() ? lengths.back() : needed);
  }
  return lengths;
}

/// Shortens the stream until the header fits too.
void fit(Stream& stream, uint64_t size) {
  for (;;) {
    const size_t length = stream.bytes.size();
    const std::vector<double> psnrs(curve_lengths(length).size());
    const size_t file_size =
        write_file(stream.coding, stream.bytes, level_lengths(stream), psnrs).size();
    if (file_size <= size || length == 0) return;
    stream.bytes.resize(length - std::min<size_t>(length, file_size - size));
  }
}

std::vector<Encoded::Loss> losses_of(const Stream& stream, const Emphasis& emphasis,
                                     uint64_t file_size) {
  const size_t length = stream.bytes.size();
  std::vector<Encoded::Loss> losses;
  for (const Stream::Milestone& milestone :
       std::span(stream.milestones.begin(), milestone_at(stream, length) + 1)) {
    double error = 0;
    for (size_t depth = 0; depth < milestone.errors.size(); ++depth)
      error += emphasis.of_depth(depth) * milestone.errors[depth];
    if (losses.empty()) losses.push_back({0, error});
    losses.push_back({file_size - length + std::min(milestone.length, length), error});
  }
  return losses;
}

/// A stream with leads is as good everywhere only at its end, so one that is far too long is made
/// coarser, not cut.
Stream stream_of_about(size_t size, const Transform& transform, Coding coding,
                       const Emphasis& emphasis) {
  constexpr double kNearEnough = 1.1;
  constexpr size_t kFarTooLong = 4;
  for (;;) {
    Stream stream = encode_stream(transform, coding, emphasis,
                                  kFarTooLong * std::min(size, SIZE_MAX / kFarTooLong));
    const double excess = static_cast<double>(stream.bytes.size()) / static_cast<double>(size);
    if (!(excess > kNearEnough) || coding.coarseness == Coding::kCoarsest) return stream;
    // Twice the step seldom leaves less than a third of the bytes.
    coding.coarseness = static_cast<uint32_t>(
        std::min<double>(coding.coarseness * std::pow(excess, 0.6), Coding::kCoarsest));
  }
}

Stream stream_for(const Image& image, const EncodeOptions& options, const Purpose& purpose) {
  Coding coding{image.shape, options.raw_bits, 0, choose_colours(image, purpose.emphasis.channels)};
  coding.colours.unit_normals = purpose.unit_normals;
  coding.is_partial = purpose.used.has_value();
  coding.leads = purpose.emphasis.leads(coding.colours, image.shape);
  const Transform transform(image, coding.colours, Bands(image.shape));
  if (options.psnr)
    coding.coarseness = coarseness_for(image, purpose.used, transform, coding, *options.psnr);
  if (options.size && coding.leads != Leads())
    return stream_of_about(*options.size, transform, coding, purpose.emphasis);
  return encode_stream(transform, coding, purpose.emphasis, options.size.value_or(SIZE_MAX));
}

}  // namespace

Encoded encode(const Image& image, const EncodeOptions& options, const Purpose& purpose) {
  check_shape(image.shape);
  Stream stream = stream_for(image, options, purpose);
  const size_t wanted = stream.bytes.size();
  if (options.size) fit(stream, *options.size);
  const std::vector<double> psnrs = measure_curve(image, purpose.used, stream);
  Bytes file = write_file(stream.coding, stream.bytes, level_lengths(stream), psnrs,
                          stream.bytes.size() < wanted ? *options.size : 0);
  std::vector<Encoded::Loss> losses = losses_of(stream, purpose.emphasis, file.size());
  const double first_psnr = measure(image, purpose.used, Decoder::open(stream.coding)->pixels());
  return {std::move(file), psnrs.back(), first_psnr, std::move(losses)};
}

}  // namespace ptm::spiht
