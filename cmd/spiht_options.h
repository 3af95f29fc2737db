#pragma once

#include "lib/cli/values.h"
#include "lib/pack/images.h"

namespace ptm::cli {

inline void add_options(Tool& tool, SpihtOptions& options) {
  tool.option("--bpp", options.bits_per_pixel, number("B", 1e-6, 128),
              "Give a texture this many bits a pixel");
  tool.option("--psnr", options.psnr, number("DB", 1, 99),
              "Stop a texture at this quality (default: 44)");
  tool.flag("--raw-bits", options.raw_bits, "Write plain bits: larger, and faster to decode");
}

inline void check_options(const SpihtOptions& options) {
  if (options.bits_per_pixel && options.psnr) throw UsageError("give --bpp or --psnr, not both");
}

}  // namespace ptm::cli
