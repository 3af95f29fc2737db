#include "formats/spiht/encode.h"

#include <cmath>

#include "formats/spiht/decode.h"
#include "formats/spiht/stream_encoder.h"

namespace ptm::spiht {
namespace {

/// Each piece costs 7 bytes or so of header.
constexpr size_t kShortestPiece = 48;

double error_for(double psnr) { return std::pow(10, -psnr / 10); }

/// Decodes the stream, as a reader would, to each of the ascending lengths.
std::vector<double> measure(const Image& image, const Coding& coding, ByteSpan stream,
                            std::span<const size_t> lengths) {
  Decoder decoder(coding);
  std::vector<double> psnrs;
  size_t fed = 0;
  for (const size_t length : lengths) {
    decoder.feed(ByteRange{fed, length}.of(stream));
    fed = length;
    psnrs.push_back(std::min(kMaxPsnr, psnr(image, decoder.image())));
  }
  return psnrs;
}

struct Trial {
  size_t length;
  double psnr;
};

/// The coefficients' error is off from the picture's by some tenths of a decibel, and by more where
/// samples clip or round. So aim by it, measure, and correct the aim; and once there is a trial on
/// either side of the target, go between them.
size_t length_for_psnr(const Image& image, StreamEncoder& encoder, double target, size_t limit) {
  constexpr double kMargin = 0.02;
  constexpr int kEnoughTrials = 10;
  std::optional<Trial> short_of;
  std::optional<Trial> past;
  double aim = target + kMargin;
  for (int trials = 1;; ++trials) {
    size_t length = 0;
    if (short_of && past) {
      const double share =
          std::clamp((target + kMargin - short_of->psnr) / (past->psnr - short_of->psnr), 0.1, 0.9);
      length =
          short_of->length +
          std::max<size_t>(
              1, static_cast<size_t>(share * static_cast<double>(past->length - short_of->length)));
    } else {
      length = encoder.length_for(0, error_for(aim), limit);
      if (short_of && length <= short_of->length)
        length = std::min(limit, short_of->length + (short_of->length / 16) + 1);
    }
    const Bytes stream = encoder.stream(length);
    const Trial trial{stream.size(),
                      measure(image, encoder.coding(), stream, std::array{stream.size()})[0]};
    if (trial.psnr < target && (trial.length < length || length == limit)) return trial.length;
    (trial.psnr < target ? short_of : past) = trial;
    if (past &&
        (past->psnr < target + (2 * kMargin) ||
         past->length <= (short_of ? short_of->length + 1 : 0) || trials >= kEnoughTrials)) {
      return past->length;
    }
    aim += std::clamp(target + kMargin - trial.psnr, -3.0, 3.0);
  }
}

/// A level has enough once it is as near its own truth as the whole picture will be to the source.
std::vector<size_t> level_lengths(StreamEncoder& encoder, size_t length) {
  const double error = encoder.error_at(length);
  std::vector<size_t> lengths = {length};
  for (uint32_t level = 1; level < encoder.coding().shape.level_count(); ++level) {
    const size_t needed = std::max(kShortestPiece, encoder.length_for(level, error, length));
    lengths.push_back(needed + kShortestPiece > lengths.back() ? lengths.back() : needed);
  }
  return lengths;
}

/// Shortens the stream until the header fits too.
size_t length_for_size(StreamEncoder& encoder, size_t length, uint64_t size) {
  for (;;) {
    const Bytes stream = encoder.stream(length);
    const std::vector<double> psnrs(curve_lengths(stream.size()).size());
    const size_t file_size =
        write_file(encoder.coding(), stream, level_lengths(encoder, stream.size()), psnrs).size();
    if (file_size <= size || stream.empty()) return stream.size();
    length = stream.size() - std::min<size_t>(stream.size(), file_size - size);
  }
}

}  // namespace

Encoded encode(const Image& image, const EncodeOptions& options) {
  check_shape(image.shape);
  StreamEncoder encoder(image, options.raw_bits);
  const size_t limit = options.size.value_or(SIZE_MAX);
  const size_t wanted = options.psnr ? length_for_psnr(image, encoder, *options.psnr, limit)
                                     : encoder.stream(limit).size();
  const Bytes stream =
      encoder.stream(options.size ? length_for_size(encoder, wanted, limit) : wanted);
  const std::vector<double> psnrs =
      measure(image, encoder.coding(), stream, curve_lengths(stream.size()));
  const size_t exact_size = stream.size() < wanted ? limit : 0;
  return {write_file(encoder.coding(), stream, level_lengths(encoder, stream.size()), psnrs,
                     exact_size),
          psnrs.back()};
}

}  // namespace ptm::spiht
