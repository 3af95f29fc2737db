// PTM beside the lossless codecs that its users would otherwise pick. With --quick, only libpng.
#include <fmt/core.h>

#include "formats/common/convert.h"
#include "formats/ptm/decode.h"
#include "formats/ptm/encode.h"
#include "lib/base/parallel.h"
#include "lib/image/decoders.h"
#include "lib/image/write.h"
#include "tests/bench/measure.h"
#include "tests/bench/peers.h"

namespace ptm::bench {
namespace {

constexpr int kEncodeRounds = 3;
constexpr int kDecodeRounds = 5;

struct Codec {
  std::string name;
  std::function<Bytes(const Image&)> encode;
  std::function<Image(ByteSpan)> decode;
  bool slow = false;  ///< To encode: timed once.
  std::function<void(ByteSpan)> timed_decode = decode;
};

struct Totals {
  double bytes = 0;
  double worst_share_of_png = 0;
  double encode_seconds = 0;
  double decode_seconds = 0;
};

Codec ptm_codec(const std::string& name, lossless::EncodeOptions options) {
  return {name, [=](const Image& image) { return lossless::encode(image, options); },
          [](ByteSpan file) { return lossless::decode(file); }, options.effort > 1};
}

/// libpng comes first, and is what the speeds are relative to.
std::vector<Codec> codecs(bool quick) {
  std::vector<Codec> all = {
      {"PNG (libpng)", [](const Image& image) { return encode_png(image); },
       [](ByteSpan file) { return decode_png(file, Extent::whole).image; }},
      ptm_codec("**PTM**", {}),
      ptm_codec("PTM `--effort 2`", {.effort = 2}),
      ptm_codec("PTM `--effort 3`", {.effort = 3}),
      ptm_codec("PTM `--raw`", {.raw = true}),
      {"QOI", encode_qoi, decode_qoi, false, run_qoi_decoder},
      {"JPEG 2000 (OpenJPEG)", [](const Image& image) { return encode_j2k(image); }, decode_j2k,
       true},
      {"WebP lossless", encode_lossless_webp,
       [](ByteSpan file) { return decode_webp(file, Extent::whole).image; }, true},
      {"JPEG XL effort 3", [](const Image& image) { return encode_lossless_jxl(image, 3); },
       decode_jxl, true},
      {"JPEG XL effort 7", [](const Image& image) { return encode_lossless_jxl(image, 7); },
       decode_jxl, true}};
  if (quick) all.resize(2);
  return all;
}

void measure(const Sample& sample, std::span<const Codec> all, std::span<Totals> totals) {
  std::vector<Bytes> files(all.size());
  std::vector<std::function<void()>> encodes;
  std::vector<std::function<void()>> decodes;
  for (size_t i = 0; i < all.size(); ++i) {
    encodes.emplace_back([&, i] { files[i] = all[i].encode(sample.image); });
    decodes.emplace_back([&, i] { all[i].timed_decode(files[i]); });
  }
  std::vector<double> encode_times = best_times(encodes, 1);
  for (int round = 1; round < kEncodeRounds; ++round) {
    for (size_t i = 0; i < all.size(); ++i) {
      if (!all[i].slow)
        encode_times[i] = std::min(encode_times[i], best_times({&encodes[i], 1}, 1)[0]);
    }
  }
  // The PNG that counts for size and decoding is the one that its author saved.
  files[0] = sample.file;
  const std::vector<double> decode_times = best_times(decodes, kDecodeRounds);
  for (size_t i = 0; i < all.size(); ++i) {
    if (converted(all[i].decode(files[i]), 4, 8) != converted(sample.image, 4, 8))
      throw Error(all[i].name + " loses data in " + sample.name);
    const auto size = static_cast<double>(files[i].size());
    totals[i].bytes += size;
    totals[i].worst_share_of_png =
        std::max(totals[i].worst_share_of_png, size / static_cast<double>(sample.file.size()));
    totals[i].encode_seconds += encode_times[i];
    totals[i].decode_seconds += decode_times[i];
  }
}

void compare_on(const std::string& folder, std::span<const Codec> all) {
  std::vector<Totals> totals(all.size());
  double raw = 0;
  for (const Sample& sample : load_images(folder)) {
    measure(sample, all, totals);
    raw += static_cast<double>(sample.image.data.size());
  }
  fmt::print(
      "\n| {} ({:.2f} MB raw) | MB | Ratio | Worst file / its PNG | Encode MB/s | Decode MB/s "
      "|\n|---|--:|--:|--:|--:|--:|\n",
      folder, raw / 1e6);
  for (size_t i = 0; i < all.size(); ++i) {
    const Totals& t = totals[i];
    fmt::print("| {} | {:.2f} | {:.2f} | {:.2f} | {:.1f} ({:.1f}x) | {:.0f} ({:.1f}x) |\n",
               all[i].name, t.bytes / 1e6, raw / t.bytes, t.worst_share_of_png,
               raw / t.encode_seconds / 1e6, totals[0].encode_seconds / t.encode_seconds,
               raw / t.decode_seconds / 1e6, totals[0].decode_seconds / t.decode_seconds);
  }
}

/// Photographs side by side, each tile from another place so that none repeats.
Image mosaic(std::span<const Sample> photos, uint32_t side) {
  constexpr size_t kPiece = 256;
  Image image = Image::blank({side, side, 3, 8});
  for (size_t y = 0; y < side; ++y) {
    for (size_t x = 0; x < side; x += kPiece) {
      const size_t piece = (y / kPiece * (side / kPiece)) + (x / kPiece);
      const size_t shift = 20 * (piece / photos.size());
      std::copy_n(photos[piece % photos.size()].image.pixel(shift, shift + (y % kPiece)),
                  3 * kPiece, image.pixel(x, y));
    }
  }
  return image;
}

void compare_threads() {
  const Image image = mosaic(load_images("kodak"), 4096);
  const Bytes file = lossless::encode(image);
  const auto two = limit_threads(2);
  std::vector<Image> copies;
  const auto encode_with = [&](ForEach for_each) {
    return [&, for_each] {
      lossless::encode(std::move(copies.back()), {}, for_each);
      copies.pop_back();
    };
  };
  constexpr int kRounds = 9;
  copies.assign(size_t{2} * kRounds, image);
  const std::array<std::function<void()>, 4> jobs = {
      encode_with(for_each_in_turn), encode_with(parallel_for), [&] { lossless::decode(file); },
      [&] { lossless::decode(file, 0, parallel_for); }};
  const std::vector<double> seconds = best_times(jobs, kRounds);
  const double megabytes = static_cast<double>(image.data.size()) / 1e6;
  fmt::print(
      "\n| 4096x4096 RGB | One thread, MB/s | Two threads, MB/s | Gain |\n|---|--:|--:|--:|\n");
  for (const size_t i : {0U, 2U}) {
    fmt::print("| {} | {:.0f} | {:.0f} | {:.2f}x |\n", i == 0 ? "Encode" : "Decode",
               megabytes / seconds[i], megabytes / seconds[i + 1], seconds[i] / seconds[i + 1]);
  }
}

}  // namespace
}  // namespace ptm::bench

int main(int argc, char** argv) {
  using namespace ptm::bench;
  const std::vector<Codec> all = codecs(argc > 1 && std::string_view(argv[1]) == "--quick");
  compare_on("game-textures", all);
  compare_on("kodak", all);
  compare_threads();
}
