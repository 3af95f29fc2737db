#pragma once

#include "formats/common/image.h"

namespace museum {

/// Each number gives another.
ptm::Image painting(uint32_t number);

/// These repeat without a seam.
ptm::Image parquet();
ptm::Image marble_tiles();
ptm::Image white_marble();
ptm::Image damask();
ptm::Image walnut();

/// A cut-out, with its stalk running up the middle.
ptm::Image palm_frond();

}  // namespace museum
