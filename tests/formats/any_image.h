#pragma once

#include <rapidcheck.h>

#include "tests/support/images.h"

namespace ptm::test {

/// Within a property: an image of any kind whose sides are below that, and often tiny.
inline Image any_image(uint32_t side_limit) {
  const auto side = rc::gen::resize(
      100, rc::gen::oneOf(rc::gen::inRange(1U, 6U), rc::gen::inRange(1U, side_limit)));
  const ImageShape shape{*side, *side, *rc::gen::element(1U, 2U, 3U, 4U),
                         *rc::gen::element(8U, 16U)};
  const auto picture = static_cast<Picture>(
      *rc::gen::resize(100, rc::gen::inRange(0, static_cast<int>(Picture::count))));
  return make_image(shape, picture, *rc::gen::arbitrary<uint16_t>());
}

}  // namespace ptm::test
