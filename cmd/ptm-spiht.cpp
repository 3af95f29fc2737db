#include "lib/cli/batch_report.h"
#include "lib/cli/spiht_options.h"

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
  cli::add_options(tool, options);
  return tool.run(argc, argv, [&] {
    cli::check_options(options);
    return cli::batch_report(encode_spiht_images(inputs, output, options, tool.console()),
                             tool.console());
  });
}
