// SPIHT beside OpenJPEG.
#include <fmt/core.h>

#include "formats/spiht/decode.h"
#include "formats/spiht/encode.h"
#include "formats/spiht/v1/encoder.h"
#include "tests/bench/measure.h"
#include "tests/bench/peers.h"

namespace ptm::bench {
namespace {

constexpr std::array kRates = {0.25, 0.5, 1.0};
constexpr int kDecodeRounds = 5;

struct Totals {
  std::array<double, kRates.size()> psnr{};
  double decode_seconds = 0;
};

enum Row : uint8_t { kOpenJpeg, kSpiht, kRawBits, kVersion1, kRows };

size_t bytes_at(const Image& image, double bits_per_pixel) {
  return static_cast<size_t>(bits_per_pixel * static_cast<double>(image.shape.pixel_count()) / 8);
}

double capped_psnr(const Image& a, const Image& b) { return std::min(spiht::kMaxPsnr, psnr(a, b)); }

/// In one piece, so its header is a little shorter than that of a real one.
Bytes version_1_file(const Image& image, size_t size) {
  const auto [coding, stream] = spiht::v1::encode(image, 0, size);
  return spiht::write_file(coding, stream, std::vector(image.shape.level_count(), stream.size()),
                           std::vector(spiht::curve_lengths(stream.size()).size(), 0.0));
}

/// OpenJPEG makes a file for each rate. We make one, and cut it to the length of each of those.
void measure(const Image& image, std::array<Totals, kRows>& totals) {
  const size_t size = bytes_at(image, kRates.back() * 1.01);
  const std::array files = {Bytes(), spiht::encode(image, {.size = size}).file,
                            spiht::encode(image, {.size = size, .raw_bits = true}).file,
                            version_1_file(image, size)};
  std::array<Bytes, kRows> cut;
  for (size_t rate = 0; rate < kRates.size(); ++rate) {
    cut[kOpenJpeg] = encode_j2k(image, bytes_at(image, kRates[rate]));
    totals[kOpenJpeg].psnr[rate] += capped_psnr(image, decode_j2k(cut[kOpenJpeg]));
    for (const Row row : {kSpiht, kRawBits, kVersion1}) {
      cut[row] =
          to_bytes(ByteSpan(files[row]).first(std::min(files[row].size(), cut[kOpenJpeg].size())));
      totals[row].psnr[rate] += capped_psnr(image, spiht::decode(cut[row]));
    }
  }
  const std::array<std::function<void()>, kRows> decodes = {
      [&] { decode_j2k(cut[kOpenJpeg]); }, [&] { spiht::decode(cut[kSpiht]); },
      [&] { spiht::decode(cut[kRawBits]); }, [&] { spiht::decode(cut[kVersion1]); }};
  const std::vector<double> seconds = best_times(decodes, kDecodeRounds);
  for (size_t row = 0; row < kRows; ++row) totals[row].decode_seconds += seconds[row];
}

void compare_on(const std::string& folder) {
  constexpr std::array kNames = {"OpenJPEG", "**SPIHT**", "SPIHT `--raw-bits`", "SPIHT version 1"};
  const std::vector<Sample> samples = load_images(folder);
  std::array<Totals, kRows> totals;
  double pixels = 0;
  for (const Sample& sample : samples) {
    measure(sample.image, totals);
    pixels += static_cast<double>(sample.image.shape.pixel_count());
  }
  const auto count = static_cast<double>(samples.size());
  for (size_t row = 0; row < kRows; ++row) {
    fmt::print("| {} | {} |", folder, kNames[row]);
    for (size_t rate = 0; rate < kRates.size(); ++rate) {
      const double psnr = totals[row].psnr[rate] / count;
      fmt::print(" {:.2f}{} |", psnr,
                 row == kOpenJpeg
                     ? ""
                     : fmt::format(" ({:+.2f})", psnr - (totals[kOpenJpeg].psnr[rate] / count)));
    }
    fmt::print(" {:.1f} ({:.2f}x) |\n", pixels / totals[row].decode_seconds / 1e6,
               totals[kOpenJpeg].decode_seconds / totals[row].decode_seconds);
  }
}

}  // namespace
}  // namespace ptm::bench

int main() {
  fmt::print(
      "\n| Images | Codec | dB at 0.25 bpp | 0.5 bpp | 1 bpp | Decode at 1 bpp, Mpixel/s "
      "|\n|---|---|--:|--:|--:|--:|\n");
  for (const char* folder : {"classic", "kodak", "game-textures"}) ptm::bench::compare_on(folder);
}
