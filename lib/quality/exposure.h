#pragma once
// Finds how much each channel, size and region of each texture shows in lit pictures of a model.

#include "formats/common/used_samples.h"
#include "formats/spiht/emphasis.h"
#include "lib/base/log.h"
#include "lib/quality/turntable.h"

namespace ptm {

/// How an error in a texture comes out in the pictures' mean squared error.
struct Exposure {
  static constexpr int kStepsInAnOctave = 2;
  static constexpr int kLeastLevel = -8;
  static constexpr int kLevelSteps = 48;
  /// The mip levels are those of a picture with so many pixels a side, in which the model just
  /// fits.
  static constexpr double kPictureSide = 1024;

  /// For each of the texture's channels, that error for a squared error of 1 all over it.
  spiht::ChannelWeights channels{};
  double coverage = 0;  ///< The share of the pictures that the texture is on.
  // Shares of the channels' sum.
  std::vector<double> cells;  ///< As in spiht::Emphasis.
  std::array<double, kLevelSteps>
      levels{};  ///< By the mip level that is sampled, in steps from the least.

  [[nodiscard]] double gain() const {
    return channels[0] + channels[1] + channels[2] + channels[3];
  }
  /// What is left of an error that lies in one depth of a wavelet transform, or in one mip level.
  [[nodiscard]] double share_at(uint32_t depth) const;
  /// The coarsest mip level that is sampled much; 2 if none is.
  [[nodiscard]] uint32_t coarsest_level() const;
  /// With which the encoder's weighted error is the pictures'.
  [[nodiscard]] spiht::Emphasis emphasis(const ImageShape& shape,
                                         const std::optional<UsedSamples>& used) const;
};

/// A small copy of a texture, to be drawn in its place.
struct TextureSample {
  TextureSample() = default;
  TextureSample(Image image, std::bitset<kMaxChannels> used_channels);

  ImageShape shape;  ///< Of the whole.
  std::bitset<kMaxChannels> channels;
  MipChain levels;
};

/// Shifts each channel a little, and sees where the pictures change. So it holds for any map that
/// the renderer draws.
std::vector<Exposure> measure_exposures(Turntable& turntable,
                                        const std::vector<Material>& materials,
                                        std::span<const TextureSample> textures, Log& log);

}  // namespace ptm
