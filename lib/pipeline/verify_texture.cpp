#include "lib/pipeline/verify_texture.h"

#include <fmt/core.h>

#include "formats/ptm/decode.h"
#include "formats/ptm/pyramid.h"
#include "lib/base/error.h"
#include "lib/base/parallel.h"
#include "lib/image/compare.h"

namespace ptm {

ImageShape verify_texture(ByteSpan file, const std::optional<Image>& source) {
  const lossless::Header header = lossless::whole_header(file);
  read_container(lossless::kFormat, file);
  Image image;
  for (uint32_t level = header.shape.level_count(); level-- > 0;) {
    Image finer = lossless::decode_level(header, level, header.levels[level].range.of(file), &image,
                                         parallel_for);
    if (!image.data.empty() && lossless::halve(finer, parallel_for) != image) {
      throw_corrupt(fmt::format("level {} is not the mean of level {}", level + 1, level));
    }
    image = std::move(finer);
  }
  if (source) {
    if (const auto difference = first_difference(*source, image))
      throw Error("differs from its source: " + *difference);
  }
  return header.shape;
}

}  // namespace ptm
