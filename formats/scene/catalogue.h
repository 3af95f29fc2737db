#pragma once
// What a client knows of a texture before it has any of its file.

#include <array>
#include <cmath>
#include <string>

#include "formats/common/image.h"

namespace ptm::scene {

struct TextureLevel {
  static constexpr double kGainSteps = 4;
  static constexpr double kLeastGainOctaves = -16;
  static constexpr double kReachSteps = 2;

  /// How much squared error it takes away from the texture at full size, in 8-bit steps.
  [[nodiscard]] double gain() const {
    return std::exp2((gain_code / kGainSteps) + kLeastGainOctaves);
  }
  /// About the smallest mip level in which that still shows.
  [[nodiscard]] double reach() const { return reach_code / kReachSteps; }
  bool operator==(const TextureLevel&) const = default;

  uint64_t end = 0;  ///< The length of the prefix that it needs.
  uint8_t gain_code = 0;
  uint8_t reach_code = 0;
};

struct TextureEntry {
  std::string name;  ///< The source's.
  std::string file;
  ImageShape shape;
  bool lossless = true;
  std::array<uint8_t, 4> mean{};  ///< RGBA: the smallest level.
  /// From the smallest up. A base colour or emissive map always has them.
  std::vector<TextureLevel> levels;

  bool operator==(const TextureEntry&) const = default;
};

/// Refuses a size that no coding comes near, since a client makes room before it asks.
void check_level_size(uint64_t size, const ImageShape& shape);

void write_catalogue(ByteWriter& out, std::span<const TextureEntry> textures);
std::vector<TextureEntry> read_catalogue(ByteReader& reader);

}  // namespace ptm::scene
