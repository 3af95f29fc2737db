#include "lib/cli/batch_tool.h"
#include "lib/cli/values.h"
#include "lib/pack/images.h"

int main(int argc, char** argv) {
  using namespace ptm;
  cli::BatchTool tool("ptm-encode",
                      "Turns images into .ptm files: lossless mip levels, smallest first.",
                      {"wall.png -o wall.png.ptm", "textures/ -o encoded/ --effort 2"});
  lossless::EncodeOptions options;
  tool.inputs("IMAGE", "Images, folders of them, or - for stdin");
  tool.output("The .ptm file, a folder for several, or - for stdout");
  tool.flag("--raw", options.raw, "Write the paper's uncompressed layout");
  tool.option("--effort", options.effort, cli::integer(0, lossless::kMaxEffort),
              "0 to 3: more is slower and smaller (default: 1)");
  return tool.run_batch(argc, argv, [&](const Batch& batch) {
    return encode_images(batch, options, tool.console());
  });
}
