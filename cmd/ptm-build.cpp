#include "cmd/scene_options.h"
#include "lib/build/build.h"
#include "lib/cli/batch_tool.h"

int main(int argc, char** argv) {
  using namespace ptm;
  cli::BatchTool tool(
      "ptm-build", "Turns a building or level into a scene folder that any web server can stream.",
      {"level.obj -o level/", "level.obj --cells level.cells -o level/", "sources/ -o scenes/",
       "tiles/ --join -o site/"});
  BuildOptions options;
  tool.inputs("SCENE", "OBJ, glTF or other model files, or folders of them");
  tool.output("The scene folder, or a folder for several");
  tool.join("Make one scene of all the inputs, such as the tiles of a scan");
  tool.option("--cells", options.cells_file, cli::path("FILE"),
              "Use these cells from ptm-cells or ptm-ach");
  tool.option("--textures", options.textures.codec,
              cli::one_of<TextureCodec>({{"auto", TextureCodec::automatic},
                                         {"ptm", TextureCodec::ptm},
                                         {"spiht", TextureCodec::spiht}}),
              "auto, the default, is ptm for lossless sources and spiht for lossy ones");
  tool.option("--psnr", options.textures.psnr, cli::number("DB", 1, 99),
              "The quality of SPIHT textures (default: 44, or less to stay within a JPEG's size)");
  tool.flag("--all-texels", options.textures.all_texels,
            "Keep large atlases whole, in place of sheets of the texels that are used");
  cli::add_options(tool, options.solids);
  cli::add_options(tool, options.cells);
  cli::add_options(tool, options.coverage);
  cli::add_options(tool, options.import);
  return tool.run_batch(
      argc, argv, [&](const Batch& batch) { return build_scenes(batch, options, tool.console()); });
}
