#pragma once

#include <bitset>
#include <optional>

#include "formats/common/image.h"

namespace ptm {

/// Those of an image that anything shows.
struct UsedSamples {
  Bytes pixels;  ///< 1 or 0 for each; or empty, for all.
  std::bitset<kMaxChannels> channels = 0b1111;
};

/// Sums up how far a picture is from its source, row by row.
class Difference {
 public:
  /// Without `used`, all are.
  Difference(const Image& source, const std::optional<UsedSamples>& used)
      : source_(source), used_(used ? &*used : nullptr) {}

  void add_row(size_t y, const uint8_t* pixels);
  /// In decibels, over the samples that are used; infinite if they are equal.
  [[nodiscard]] double psnr() const;

 private:
  void add_run(const uint8_t* source, const uint8_t* pixels, size_t count);

  const Image& source_;
  const UsedSamples* used_;
  double squares_ = 0;
  uint64_t count_ = 0;
};

/// Of two images of one shape.
double psnr(const Image& source, const Image& image, const std::optional<UsedSamples>& used);

}  // namespace ptm
