#pragma once
// From coefficients to pixels.

#include "formats/common/scratch.h"
#include "formats/spiht/coding.h"
#include "formats/spiht/wavelet.h"

namespace ptm::spiht {

/// Puts a row of a band's coefficients into zeros. Each band's are asked for once, from the top.
using BandRows = std::function<void(size_t band, uint32_t y, int32_t* row)>;

/// A mip level of the picture, row by row.
class PixelRows {
 public:
  PixelRows(const Coding& coding, uint32_t level, BandRows bands);
  PixelRows(const PixelRows&) = delete;
  PixelRows& operator=(const PixelRows&) = delete;

  [[nodiscard]] const ImageShape& shape() const { return shape_; }
  void next(uint8_t* pixels);
  /// All of them.
  Image image();

 private:
  const int32_t* samples(size_t component);
  template <class Lane>
  void mix(uint8_t* pixels);

  Colours colours_;
  uint32_t level_;
  ImageShape shape_;
  Size size_;  ///< Of the components, which may have a row and a column more.
  Bands bands_;
  BandRows band_rows_;
  std::vector<std::unique_ptr<Synthesis>> components_;
  size_t stride_;
  std::vector<int32_t> moved_;
  Scratch<int32_t> mixed_;
  size_t y_ = 0;
};

}  // namespace ptm::spiht
