#include "lib/pack/images.h"

#include <fmt/core.h>

#include "formats/spiht/encode.h"
#include "lib/base/files.h"
#include "lib/base/parallel.h"
#include "lib/batch/costs.h"
#include "lib/batch/rules.h"
#include "lib/image/read.h"

namespace ptm {
namespace {

struct LoadedImage {
  Image image;
  uint64_t file_size;
  bool lossy;
};

/// Lets go of the file's bytes before the image is coded.
LoadedImage load(Task& task, const Costs& costs) {
  const fs::path& path = task.job.input;
  task.memory.claim(total_size({&path, 1}));
  const Bytes file = task.read(path);
  task.memory.claim(memory_for(peek_shape(file, path), costs));
  return {decode_image(file, path, task.log), file.size(), is_lossy_image(file)};
}

/// `encode` takes the source and the details to report.
Convert image_converter(const Costs& costs,
                        const std::function<Bytes(LoadedImage, Json&)>& encode) {
  return [=](Task& task) {
    LoadedImage source = load(task, costs);
    Converted converted{source.file_size, 0, {{"raw_bytes", source.image.data.size()}}};
    const Bytes file = encode(std::move(source), converted.details);
    task.write(file);
    converted.output_bytes = file.size();
    return converted;
  };
}

}  // namespace

spiht::Encoded encode_spiht(const Image& image, const SpihtOptions& options,
                            const spiht::Purpose& purpose) {
  spiht::EncodeOptions limits{.psnr = options.psnr, .raw_bits = options.raw_bits};
  if (options.bits_per_pixel) {
    // The nudge keeps 0.3 * 80 from being just under 24.
    limits.size = static_cast<uint64_t>(
        (*options.bits_per_pixel * static_cast<double>(image.shape.pixel_count()) / 8) + 1e-6);
  }
  spiht::Encoded encoded = spiht::encode(image, limits, purpose);
  if (options.bits_per_pixel && encoded.file.size() > limits.size) {
    throw Error(fmt::format("--bpp allows {} bytes, and the header alone takes {}", *limits.size,
                            encoded.file.size()));
  }
  if (options.psnr && encoded.psnr < *options.psnr) {
    throw Error(fmt::format("reaches only {:.2f} dB; ptm-encode is lossless", encoded.psnr));
  }
  return encoded;
}

std::vector<JobResult> encode_images(const Batch& batch, const lossless::EncodeOptions& options,
                                     Log& log) {
  const auto encode = [&](LoadedImage source, Json& /*details*/) {
    return lossless::encode(std::move(source.image), options, parallel_for);
  };
  return run_batch(batch, image_rule(kPtmEnding), image_converter(kLosslessCosts, encode), log);
}

std::vector<JobResult> encode_spiht_images(const Batch& batch, const SpihtOptions& options,
                                           Log& log) {
  const auto encode = [&](const LoadedImage& source, Json& details) {
    const std::optional most = source.lossy ? std::optional(source.file_size) : std::nullopt;
    spiht::Encoded encoded =
        options.has_limit()
            ? encode_spiht(source.image, options)
            : spiht::encode(source.image, {spiht::kDefaultPsnr, most, options.raw_bits});
    details["psnr"] = encoded.psnr;
    return std::move(encoded.file);
  };
  return run_batch(batch, image_rule(kSpihtEnding), image_converter(kSpihtCosts, encode), log);
}

}  // namespace ptm
