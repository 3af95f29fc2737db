#include "lib/pipeline/images.h"

#include <fmt/core.h>

#include "formats/spiht/encode.h"
#include "lib/base/files.h"
#include "lib/base/parallel.h"
#include "lib/image/read.h"
#include "lib/pipeline/rules.h"

namespace ptm {
namespace {

struct LoadedImage {
  Image image;
  uint64_t file_size;
  bool lossy;
};

/// Lets go of the file's bytes before the image is coded.
LoadedImage load(const fs::path& path, Log& log) {
  const Bytes file = read_file(path);
  return {decode_image(file, path, log), file.size(), is_lossy_image(file)};
}

/// `encode` takes the source and the details to report.
std::vector<JobResult> convert_images(std::span<const fs::path> inputs, const fs::path& output,
                                      std::string_view ending,
                                      const std::function<Bytes(LoadedImage, Json&)>& encode,
                                      Log& log) {
  const auto convert = [&](const Job& job) {
    LoadedImage source = load(job.input, log);
    Converted converted{source.file_size, 0, {{"raw_bytes", source.image.data.size()}}};
    const Bytes file = encode(std::move(source), converted.details);
    write_file(job.output, file);
    converted.output_bytes = file.size();
    return converted;
  };
  return run_batch(plan_batch(inputs, output, image_rule(ending)), Overlap::files_in_parallel,
                   convert, log);
}

}  // namespace

spiht::Encoded encode_spiht(const Image& image, const SpihtOptions& options) {
  spiht::EncodeOptions limits{.psnr = options.psnr, .raw_bits = options.raw_bits};
  if (options.bits_per_pixel) {
    // The nudge keeps 0.3 * 80 from being just under 24.
    limits.size = static_cast<uint64_t>(
        (*options.bits_per_pixel * static_cast<double>(image.shape.pixel_count()) / 8) + 1e-6);
  }
  spiht::Encoded encoded = spiht::encode(image, limits);
  if (options.bits_per_pixel && encoded.file.size() > limits.size) {
    throw Error(fmt::format("--bpp allows {} bytes, and the header alone takes {}", *limits.size,
                            encoded.file.size()));
  }
  if (options.psnr && encoded.psnr < *options.psnr) {
    throw Error(fmt::format("reaches only {:.2f} dB; ptm-encode is lossless", encoded.psnr));
  }
  return encoded;
}

std::vector<JobResult> encode_images(std::span<const fs::path> inputs, const fs::path& output,
                                     const lossless::EncodeOptions& options, Log& log) {
  const auto encode = [&](LoadedImage source, Json& /*details*/) {
    return lossless::encode(std::move(source.image), options, parallel_for);
  };
  return convert_images(inputs, output, kPtmEnding, encode, log);
}

std::vector<JobResult> encode_spiht_images(std::span<const fs::path> inputs, const fs::path& output,
                                           const SpihtOptions& options, Log& log) {
  const auto encode = [&](const LoadedImage& source, Json& details) {
    const std::optional most = source.lossy ? std::optional(source.file_size) : std::nullopt;
    spiht::Encoded encoded =
        options.has_limit()
            ? encode_spiht(source.image, options)
            : spiht::encode(source.image, {spiht::kDefaultPsnr, most, options.raw_bits});
    details["psnr"] = encoded.psnr;
    return std::move(encoded.file);
  };
  return convert_images(inputs, output, kSpihtEnding, encode, log);
}

}  // namespace ptm
