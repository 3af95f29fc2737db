#include "formats/spiht/significant.h"

namespace ptm::spiht {
namespace {

/// A coefficient lies on the first of the samples that it stands for, and a mip level's texel in
/// their middle, nearly half a step on.
void shift_to_texel_centres(Plane& plane, uint32_t level) {
  const auto [width, height] = plane.size();
  const int64_t share = (int64_t{1} << level) - 1;
  const auto move = [&](int32_t& from, int32_t towards) {
    from = static_cast<int32_t>(from + (((int64_t{towards} - from) * share) >> (level + 1)));
  };
  for (size_t y = 0; y < height; ++y) {
    int32_t* row = plane.row(y);
    const int32_t* below = plane.row(std::min<size_t>(y + 1, height - 1));
    for (size_t x = 0; x < width; ++x) move(row[x], below[x]);
    for (size_t x = 0; x + 1 < width; ++x) move(row[x], row[x + 1]);
  }
}

Plane reconstruct_channel(std::span<const Significant> coefficients, const Bands& bands,
                          const ImageShape& shape, uint32_t level, size_t channel) {
  std::vector<Plane> planes;
  for (uint32_t depth = level; depth <= depth_of(shape); ++depth)
    planes.emplace_back(size_at(shape, depth));
  for (const Significant& coefficient : coefficients) {
    const Band& band = bands.all[coefficient.place.band];
    if (band.channel != channel || band.depth < level) continue;
    const uint64_t size =
        (coefficient.estimate() * band.step) >> (kStepBits + Significant::kEstimateBits);
    planes[band.depth - level].band_row(band.orientation,
                                        coefficient.place.y)[coefficient.place.x] =
        static_cast<int32_t>(coefficient.negative ? 0 - size : size);
  }
  for (; planes.size() > 1; planes.pop_back()) synthesise(planes.back(), planes[planes.size() - 2]);
  if (level > 0) shift_to_texel_centres(planes[0], level);
  return std::move(planes[0]);
}

}  // namespace

Image reconstruct(std::span<const Significant> coefficients, const Bands& bands,
                  const Colours& colours, const ImageShape& shape, uint32_t level) {
  std::vector<Plane> planes;
  planes.reserve(shape.channels);
  for (size_t c = 0; c < shape.channels; ++c)
    planes.push_back(reconstruct_channel(coefficients, bands, shape, level, c));
  return image_of(planes, colours, shape.level(level));
}

}  // namespace ptm::spiht
