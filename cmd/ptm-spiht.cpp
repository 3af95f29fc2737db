#include "lib/cli/batch_report.h"
#include "lib/cli/values.h"
#include "lib/pipeline/images.h"

int main(int argc, char** argv) {
  using namespace ptm;
  cli::Tool tool("ptm-spiht",
                 "Turns images into .spiht files: lossy, and every prefix is a picture.",
                 {"photo.jpg -o photo.jpg.spiht", "photo.png --bpp 0.5 -o photo.spiht",
                  "textures/ --psnr 40 -o encoded/"});
  std::vector<fs::path> inputs;
  fs::path output;
  SpihtOptions options;
  tool.arguments("IMAGE", inputs, 1, 0, "Images, folders of them, or - for stdin");
  tool.output(output, "The .spiht file, a folder for several, or - for stdout");
  tool.option("--bpp", options.bits_per_pixel, cli::number("B", 1e-6, 128),
              "Make the file this many bits a pixel");
  tool.option("--psnr", options.psnr, cli::number("DB", 1, 99),
              "Stop at this quality (default: 44)");
  tool.flag("--raw-bits", options.raw_bits, "Write plain bits: larger, and faster to decode");
  return tool.run(argc, argv, [&] {
    if (options.bits_per_pixel && options.psnr)
      throw cli::UsageError("give --bpp or --psnr, not both");
    return cli::batch_report(encode_spiht_images(inputs, output, options, tool.console()),
                             tool.console());
  });
}
