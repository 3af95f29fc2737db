#include "lib/build/scene_textures.h"

#include "formats/ptm/encode.h"
#include "formats/scene/root.h"
#include "lib/base/parallel.h"
#include "lib/batch/rules.h"
#include "lib/build/sheet_images.h"
#include "lib/build/texture_gains.h"
#include "lib/image/read.h"

namespace ptm {
namespace {

/// A sheet has `used`, and gets its share of the atlas's size.
Bytes encode_lossy(const Image& image, spiht::EncodeOptions limits, std::optional<UsedSamples> used,
                   double share) {
  const spiht::Purpose purpose{std::move(used)};
  if (limits.size && purpose.used) {
    limits.size = static_cast<uint64_t>(share * static_cast<double>(*limits.size));
    // A scan's size nearly always comes first, and the search for a PSNR takes as long as the rest.
    spiht::Encoded by_size = spiht::encode(image, {.size = limits.size}, purpose);
    constexpr double kLittleMore = 1;
    if (by_size.psnr < *limits.psnr + kLittleMore) return std::move(by_size.file);
  }
  return spiht::encode(image, limits, purpose).file;
}

}  // namespace

std::vector<Shown> shown_of(const Scene& scene) {
  std::vector<Shown> shown(scene.textures.size(), Shown::nothing);
  for (const Material& material : scene.materials) {
    for_each_texture(material, [&](const TextureUse& use) {
      shown[use.texture] = std::max(shown[use.texture], Shown::colour);
    });
    const auto& base = material.texture(TextureRole::base_color);
    if (base && material.alpha_mode != AlphaMode::opaque)
      shown[base->texture] = Shown::colour_and_alpha;
  }
  return shown;
}

void for_each_within_memory(std::span<const TextureSource> textures,
                            std::span<const uint32_t> which,
                            const std::function<void(uint32_t)>& job) {
  constexpr uint64_t kVeryLarge = uint64_t{8192} * 8192;
  std::vector<uint32_t> others;
  for (const uint32_t i : which) {
    if (textures[i].shape().pixel_count() > kVeryLarge) {
      job(i);
    } else {
      others.push_back(i);
    }
  }
  parallel_for(others.size(), [&](size_t i) { job(others[i]); });
}

TextureCoder::TextureCoder(const Scene& scene, const Sheets& sheets, uint32_t source, Shown shown,
                           const TextureOptions& options, Log& log)
    : scene_(scene), source_(source), shown_(shown) {
  const Bytes file = scene.textures[source].read();
  image_ = decode_image(file, scene.textures[source].path, log);
  const bool is_lossy = is_lossy_image(file);
  if (options.codec == TextureCodec::ptm || (options.codec == TextureCodec::automatic && !is_lossy))
    return;
  lossy_ = {.psnr = options.psnr.value_or(spiht::kDefaultPsnr)};
  if (is_lossy && !options.psnr) lossy_->size = file.size();
  for (const auto& [number, sheet] : sheets.textures_of(source)) {
    if (sheet) detail_ += detail_in(sheets.all()[*sheet], image_);
  }
}

CodedTexture TextureCoder::encode(const Sheet& sheet) const {
  auto [image, used] =
      image_of(sheet, image_, wrap_of(scene_.materials[sheet.atlas.mesh->material], source_));
  return encode(std::move(image), std::move(used), lossy_ ? detail_in(sheet, image_) / detail_ : 1);
}

CodedTexture TextureCoder::encode_whole() && { return encode(std::move(image_), std::nullopt, 1); }

CodedTexture TextureCoder::encode(Image image, std::optional<UsedSamples> used,
                                  double share) const {
  CodedTexture coded;
  coded.file = lossy_ ? encode_lossy(image, *lossy_, std::move(used), share)
                      : lossless::encode(image, {}, parallel_for);
  coded.entry = {scene_.textures[source_].name,
                 scene::file_name_for(coded.file, lossy_ ? kSpihtEnding : kPtmEnding), image.shape,
                 !lossy_};
  if (shown_ == Shown::nothing) return coded;
  const MipChain truth = mip_chain(std::move(image));
  coded.entry.mean = mean_colour(truth);
  coded.entry.levels = measure_levels(coded.file, truth, shown_ == Shown::colour_and_alpha);
  return coded;
}

}  // namespace ptm
