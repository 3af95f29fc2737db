#include "lib/quality/exposure.h"

#include <cmath>
#include <numeric>

#include "formats/ptm/pyramid.h"

namespace ptm {
namespace {

constexpr uint32_t kLongestSampleSide = 256;
/// In 8-bit steps: about the error of a texture that is partly there.
constexpr uint32_t kShift = 6;

/// Textures that can be shifted at once, since each pixel shows only one of them.
using Group = std::set<uint32_t>;

std::vector<Group> groups_of(const std::vector<Material>& materials) {
  std::map<uint32_t, Group> beside;
  Group see_through;
  for (const Material& material : materials) {
    const std::vector<uint32_t> own = used_textures({&material, 1});
    for (const uint32_t texture : own) beside[texture].insert(own.begin(), own.end());
    if (!material.hides_what_is_behind()) see_through.insert(own.begin(), own.end());
  }
  std::vector<Group> groups;
  for (const auto& [texture, others] : beside) {
    const auto fits = std::ranges::find_if(groups, [&](const Group& group) {
      return see_through.contains(*group.begin()) == see_through.contains(texture) &&
             std::ranges::none_of(others, [&](uint32_t other) { return group.contains(other); });
    });
    (fits == groups.end() ? groups.emplace_back() : *fits).insert(texture);
  }
  return groups;
}

MipChain shifted(const MipChain& levels, size_t channel) {
  MipChain chain;
  for (const auto& level : levels) {
    Image image = *level;
    const uint32_t most = image.shape.max_value();
    const uint32_t shift = kShift * (most / UINT8_MAX);
    for (size_t i = channel; i < image.shape.sample_count(); i += image.shape.channels)
      image.set_sample(
          i, image.sample(i) + shift <= most ? image.sample(i) + shift : image.sample(i) - shift);
    chain.push_back(std::make_shared<Image>(std::move(image)));
  }
  return chain;
}

/// From 0 to 1.
float wrapped_coordinate(float coordinate, Wrap wrap) {
  if (!std::isfinite(coordinate)) return 0;
  if (wrap == Wrap::mirror) return 1 - std::abs((2 * glm::fract(coordinate / 2)) - 1);
  return wrap == Wrap::clamp ? std::clamp(coordinate, 0.0F, 1.0F) : glm::fract(coordinate);
}

class Prober {
 public:
  Prober(Turntable& turntable, const std::vector<Material>& materials,
         std::span<const TextureSample> textures)
      : turntable_(turntable),
        materials_(materials),
        textures_(textures),
        exposures_(textures.size()) {
    for (size_t i = 0; i < textures.size(); ++i)
      exposures_[i].cells.resize(spiht::Emphasis::cell_counts(textures[i].shape).area());
  }

  std::vector<Exposure> run(Log& log) {
    const std::vector<Group> groups = groups_of(materials_);
    Progress progress(log, "exposures", 2 * groups.size());
    std::vector<std::vector<Spot>> spots;
    for (const Group& group : groups) {
      spots.push_back(spots_of(group));
      progress.step();
    }
    show(materials_);
    const Pictures plain = turntable_.shoot();
    for (size_t i = 0; i < groups.size(); ++i) {
      for (size_t channel = 0; channel < kMaxChannels; ++channel)
        probe(groups[i], channel, spots[i], plain);
      progress.step();
    }
    for (Exposure& exposure : exposures_) {
      const double sum = std::max(exposure.gain(), std::numeric_limits<double>::min());
      for (double& share : exposure.cells) share /= sum;
      for (double& share : exposure.levels) share /= sum;
    }
    return std::move(exposures_);
  }

 private:
  /// A pixel that shows a texture.
  struct Spot {
    uint32_t pixel;  ///< Through all the pictures.
    uint32_t texture;
    uint16_t cell;
    uint8_t level;
  };

  void show(std::vector<Material> materials) {
    turntable_.set_materials(std::move(materials), textures_.size(), Lighting::lit);
    for (const uint32_t texture : used_textures(materials_))
      turntable_.set_texture(texture, textures_[texture].levels);
  }

  std::vector<Spot> spots_of(const Group& group) {
    std::vector<Material> marked = materials_;
    for (size_t i = 0; i < marked.size(); ++i) {
      std::optional<TextureUse>& own = marked[i].texture(TextureRole::base_color) = std::nullopt;
      for_each_texture(materials_[i], [&](const TextureUse& use) {
        if (!own && group.contains(use.texture)) own = use;
      });
    }
    show(marked);
    const std::vector<glm::vec4> addresses = turntable_.shoot_addresses();
    std::vector<Spot> spots;
    for (uint32_t pixel = 0; pixel < addresses.size(); ++pixel) {
      const glm::vec4& address = addresses[pixel];
      if (address.w < 1) continue;
      const TextureUse& use =
          *marked.at(static_cast<size_t>(address.w) - 1).texture(TextureRole::base_color);
      spots.push_back(spot_at(pixel, address, use));
      exposures_[use.texture].coverage += 1 / static_cast<double>(addresses.size());
    }
    return spots;
  }

  [[nodiscard]] Spot spot_at(uint32_t pixel, const glm::vec4& address,
                             const TextureUse& use) const {
    const TextureSample& texture = textures_[use.texture];
    const glm::uvec2 size(texture.shape.width, texture.shape.height);
    const glm::vec2 place(wrapped_coordinate(address.x, use.wrap[0]),
                          wrapped_coordinate(address.y, use.wrap[1]));
    const glm::uvec2 cell = glm::min(glm::uvec2(place * glm::vec2(size)), size - 1U) /
                            spiht::Emphasis::cell_side(texture.shape);
    const double level = address.z +
                         static_cast<double>(texture.shape.level_count() - texture.levels.size()) -
                         std::log2(Exposure::kPictureSide / turntable_.side());
    const double step = std::round((level - Exposure::kLeastLevel) * Exposure::kStepsInAnOctave);
    return {pixel, use.texture,
            static_cast<uint16_t>((cell.y * spiht::Emphasis::cell_counts(texture.shape).width) +
                                  cell.x),
            static_cast<uint8_t>(step > 0 ? std::min(step, Exposure::kLevelSteps - 1.0) : 0)};
  }

  void probe(const Group& group, size_t channel, std::span<const Spot> spots,
             const Pictures& plain) {
    std::vector<uint32_t> moved(group.begin(), group.end());
    std::erase_if(moved, [&](uint32_t i) {
      return channel >= textures_[i].shape.channels || !textures_[i].channels[channel];
    });
    if (moved.empty() || spots.empty()) return;
    for (const uint32_t i : moved) turntable_.set_texture(i, shifted(textures_[i].levels, channel));
    const Pictures changed = turntable_.shoot();
    for (const uint32_t i : moved) turntable_.set_texture(i, textures_[i].levels);
    const size_t pixels = plain[0].shape.pixel_count();
    const double per_step =
        1 / static_cast<double>(size_t{kShift} * kShift * plain.size() * plain[0].data.size());
    for (const Spot& spot : spots) {
      const size_t view = spot.pixel / pixels;
      double gain = 0;
      for (size_t i = 3 * (spot.pixel % pixels), end = i + 3; i < end; ++i)
        gain += per_step * std::pow(plain[view].data[i] - changed[view].data[i], 2);
      Exposure& exposure = exposures_[spot.texture];
      exposure.channels[channel] += gain;
      exposure.cells[spot.cell] += gain;
      exposure.levels[spot.level] += gain;
    }
  }

  Turntable& turntable_;
  const std::vector<Material>& materials_;
  std::span<const TextureSample> textures_;
  std::vector<Exposure> exposures_;
};

/// As shares of all texels.
std::vector<double> used_by_cell(const ImageShape& shape, const std::optional<UsedSamples>& used) {
  const spiht::Size counts = spiht::Emphasis::cell_counts(shape);
  const uint32_t side = spiht::Emphasis::cell_side(shape);
  std::vector<double> shares(counts.area());
  for (uint32_t y = 0; y < shape.height; ++y) {
    for (uint32_t x = 0; x < shape.width; x += side) {
      ptrdiff_t count = std::min(side, shape.width - x);
      if (used && !used->pixels.empty()) {
        const uint8_t* first = &used->pixels[(size_t{y} * shape.width) + x];
        count = std::count(first, first + count, 1);
      }
      shares[(size_t{y / side} * counts.width) + (x / side)] +=
          static_cast<double>(count) / static_cast<double>(shape.pixel_count());
    }
  }
  return shares;
}

}  // namespace

/// The curve follows the power that box filters and trilinear sampling leave of each octave. People
/// also look closer at times.
double Exposure::share_at(uint32_t depth) const {
  constexpr double kCloser = 0.1;
  const auto left = [&](double level) {
    return 1 / (1 + std::exp2(2.1 * (std::max(level, 0.0) - depth + 0.55)));
  };
  double share = 0;
  for (size_t i = 0; i < levels.size(); ++i) {
    const double level = kLeastLevel + (static_cast<double>(i) / kStepsInAnOctave);
    share += levels[i] * (((1 - kCloser - (kCloser * kCloser)) * left(level)) +
                          (kCloser * left(level - 1)) + (kCloser * kCloser * left(level - 2)));
  }
  return share;
}

uint32_t Exposure::coarsest_level() const {
  constexpr double kShare = 0.9;
  double below = 0;
  for (int i = 0; i < kLevelSteps; ++i) {
    below += levels[static_cast<size_t>(i)];
    if (below >= kShare)
      return static_cast<uint32_t>(
          std::max(0, kLeastLevel + ((i + kStepsInAnOctave - 1) / kStepsInAnOctave)));
  }
  return 2;
}

spiht::Emphasis Exposure::emphasis(const ImageShape& shape,
                                   const std::optional<UsedSamples>& used) const {
  // What these views and this light do not bring out, others may.
  constexpr double kHidden = 0.03;
  constexpr double kOtherChannels = 0.01;
  const double sum = gain();
  if (!(sum > 0)) return {};
  const std::vector<double> shares = used_by_cell(shape, used);
  const double share = std::reduce(shares.begin(), shares.end());
  spiht::Emphasis emphasis;
  for (size_t c = 0; c < shape.channels; ++c)
    emphasis.channels[c] = (channels[c] + (kOtherChannels * sum)) * shape.channels / share;
  for (uint32_t depth = 0; depth <= spiht::depth_of(shape); ++depth)
    emphasis.depths.push_back(share_at(depth));
  // A few texels tell little.
  const double least = 0.1 / static_cast<double>(shares.size());
  for (size_t i = 0; i < shares.size(); ++i)
    emphasis.cells.push_back(kHidden + (cells[i] * share / std::max(shares[i], least)));
  return emphasis;
}

TextureSample::TextureSample(Image image, std::bitset<kMaxChannels> used_channels)
    : shape(image.shape), channels(used_channels) {
  while (std::max(image.shape.width, image.shape.height) > kLongestSampleSide)
    image = lossless::halve(image);
  levels = mip_chain(std::move(image));
}

std::vector<Exposure> measure_exposures(Turntable& turntable,
                                        const std::vector<Material>& materials,
                                        std::span<const TextureSample> textures, Log& log) {
  return Prober(turntable, materials, textures).run(log);
}

}  // namespace ptm
