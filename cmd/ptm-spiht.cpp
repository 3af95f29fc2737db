#include "cmd/spiht_options.h"
#include "lib/cli/batch_tool.h"

int main(int argc, char** argv) {
  using namespace ptm;
  cli::BatchTool tool("ptm-spiht",
                      "Turns images into .spiht files: lossy, and every prefix is a picture.",
                      {"photo.jpg -o photo.jpg.spiht", "photo.png --bpp 0.5 -o photo.spiht",
                       "textures/ --psnr 40 -o encoded/"});
  SpihtOptions options;
  tool.inputs("IMAGE", "Images, folders of them, or - for stdin");
  tool.output("The .spiht file, a folder for several, or - for stdout");
  cli::add_options(tool, options);
  return tool.run_batch(argc, argv, [&](const Batch& batch) {
    cli::check_options(options);
    return encode_spiht_images(batch, options, tool.console());
  });
}
