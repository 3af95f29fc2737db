#include "lib/solid/texturer.h"

#include "formats/common/bytes.h"
#include "lib/base/parallel.h"
#include "lib/solid/kernels.h"

namespace ptm::solid {
namespace {

constexpr size_t kRowsInABand = 16;

}  // namespace

size_t band_count(const Picture& picture) {
  return divide_up(picture.samples.size(), kRowsInABand * picture.width);
}

void for_each_run(const Picture& picture, size_t band,
                  const std::function<void(const Run&)>& visit) {
  const Sample* samples = picture.samples.data();
  const size_t size = kRowsInABand * picture.width;
  const size_t end = std::min(picture.samples.size(), (band + 1) * size);
  for (size_t first = band * size, next = first; first < end; first = next) {
    const uint16_t solid = samples[first].solid;
    const size_t limit = std::min(end, first + kLongestRun);
    while (next < limit && samples[next].solid == solid) ++next;
    if (solid != Sample::kNone)
      visit({solid - size_t{1}, samples + first, picture.mixes.data() + first, next - first});
  }
}

void DirectTexturer::texture(const Picture& picture, std::span<const Material> materials) {
  parallel_for(band_count(picture), [&](size_t band) {
    for_each_run(picture, band, [&](const Run& run) {
      kernels().evaluate(*materials[run.material].solid, run.samples, run.count, run.mixes);
    });
  });
}

}  // namespace ptm::solid
