#include "lib/pack/model_textures.h"

#include <cmath>

#include "formats/ptm/encode.h"
#include "formats/spiht/encode.h"
#include "lib/base/parallel.h"
#include "lib/image/fill.h"
#include "lib/image/read.h"

namespace ptm {
namespace {

/// The share of what is used that has something in it. Errors gather there, and an empty background
/// would otherwise make up for them.
double busy_share(const Image& image, const std::optional<UsedSamples>& used) {
  constexpr uint32_t kBlock = 8;
  enum Content : uint8_t { kUnused, kFlat, kBusy };
  const ImageShape& shape = image.shape;
  const uint32_t columns = divide_up(shape.width, kBlock);
  std::vector<Content> blocks(size_t{columns} * divide_up(shape.height, kBlock));
  for (uint32_t y = 0; y < shape.height; ++y) {
    for (uint32_t x = 0; x < shape.width; ++x) {
      Content& block = blocks[(size_t{y / kBlock} * columns) + (x / kBlock)];
      if (block == kBusy ||
          (used && !used->pixels.empty() && used->pixels[(size_t{y} * shape.width) + x] == 0))
        continue;
      block = std::memcmp(image.pixel(x, y), image.pixel(x - (x % kBlock), y - (y % kBlock)),
                          shape.pixel_size()) != 0
                  ? kBusy
                  : kFlat;
    }
  }
  const auto busy = static_cast<double>(std::ranges::count(blocks, kBusy));
  return busy / std::max(1.0, busy + static_cast<double>(std::ranges::count(blocks, kFlat)));
}

/// The usual quality, or more where light makes an error larger, as in the normals of a mirror.
double psnr_for(const Image& image, const std::optional<UsedSamples>& used,
                const Exposure& exposure) {
  constexpr double kLeastShare = 0.01;
  constexpr double kMostGain = 8;
  const double gain = exposure.coverage > 0 ? exposure.gain() / exposure.coverage : 1;
  return spiht::kDefaultPsnr + (10 * std::log10(std::clamp(gain, 1.0, kMostGain) /
                                                std::max(busy_share(image, used), kLeastShare)));
}

/// Leaves what is not used as cheap to code as can be. A channel keeps its mean.
void blank_unused(Image& image, const UsedSamples& used, const Exposure& exposure) {
  fill_unused(image, used.pixels, exposure.coarsest_level());
  const ImageShape& shape = image.shape;
  for (size_t c = 0; c < shape.channels; ++c) {
    if (used.channels[c]) continue;
    uint64_t sum = 0;
    for (size_t i = c; i < shape.sample_count(); i += shape.channels) sum += image.sample(i);
    const auto mean = static_cast<uint32_t>(sum / shape.pixel_count());
    for (size_t i = c; i < shape.sample_count(); i += shape.channels) image.set_sample(i, mean);
  }
}

}  // namespace

ModelTextures::ModelTextures(Model& model, const PackOptions& options) : options_(options) {
  if (!options.has_lossless_textures() && !options.keeps_all_texels) usage_.emplace(model);
  sources_ = std::move(model.textures);
}

TextureSample ModelTextures::sample(size_t texture, Log& log) const {
  Image image = decode_image(sources_[texture].file, sources_[texture].path, log);
  std::optional<UsedTexture> own = usage_ ? usage_->of(texture, image) : std::nullopt;
  if (!own) return {std::move(image), UsedSamples().channels};
  return {std::move(own->image), own->used.channels};
}

/// By default it looks like its source and is no larger. That is SPIHT, or for flat art, which
/// suits a PNG better than a wavelet, perhaps PTM. It is larger only where neither would look right
/// otherwise.
RatedTexture ModelTextures::encode(size_t texture, const Exposure& exposure) const {
  constexpr double kLooksAlike = 32;
  const TextureSource& source = sources_[texture];
  // It has warned when it was sampled.
  Log silent;
  const auto whole = [&] { return decode_image(source.file, source.path, silent); };
  const auto exactly = [&](const Image& image, const lossless::EncodeOptions& how) {
    return rate_lossless(image, lossless::encode(image, how, parallel_for), exposure);
  };
  Image image = whole();
  if (options_.has_lossless_textures()) return exactly(image, {});
  spiht::Purpose purpose;
  if (std::optional<UsedTexture> own = usage_ ? usage_->of(texture, image) : std::nullopt) {
    image = std::move(own->image);
    purpose = {std::move(own->used), own->unit_normals};
    blank_unused(image, *purpose.used, exposure);
  }
  purpose.emphasis = exposure.emphasis(image.shape, purpose.used);
  if (options_.spiht.has_limit())
    return rate_lossy(encode_spiht(image, options_.spiht, purpose), exposure);

  const double psnr = psnr_for(image, purpose.used, exposure);
  spiht::Encoded lossy =
      spiht::encode(image, {psnr, source.file.size(), options_.spiht.raw_bits}, purpose);
  const bool fits = lossy.file.size() <= source.file.size();
  if (fits && (lossy.psnr >= psnr || is_lossy_image(source.file)))
    return rate_lossy(std::move(lossy), exposure);
  RatedTexture exact = exactly(whole(), {.effort = lossless::kMaxEffort});
  if (exact.file.size() <= source.file.size()) return exact;
  if (fits && lossy.psnr >= kLooksAlike) return rate_lossy(std::move(lossy), exposure);
  lossy = spiht::encode(image, {.psnr = spiht::kDefaultPsnr, .raw_bits = options_.spiht.raw_bits},
                        purpose);
  return exact.file.size() <= lossy.file.size() ? exact : rate_lossy(std::move(lossy), exposure);
}

}  // namespace ptm
