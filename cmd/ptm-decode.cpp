#include "lib/cli/batch_tool.h"
#include "lib/cli/values.h"
#include "lib/inspect/decode.h"

int main(int argc, char** argv) {
  using namespace ptm;
  cli::BatchTool tool("ptm-decode",
                      "Turns what the other tools wrote back into ordinary images and models.",
                      {"wall.png.ptm -o wall.png", "wall.png.ptm --bytes 6k -o preview.png",
                       "statue.ptmodel --bytes 24k -o early.glb",
                       "level/ --at 12,1.7,-3 -o visible.glb", "encoded/ -o decoded/"});
  DecodeOptions options;
  std::vector<cli::Choice<std::string>> formats;
  for (const std::string name : {"png", "ppm", "pgm", "pam", "glb", "obj", "ply"})
    formats.push_back({name, "." + name});
  tool.inputs("FILE", "Textures, models, scene folders, folders of them, or - for stdin");
  tool.output("A file, whose ending picks the format; a folder; or - for stdout");
  tool.option("--level", options.level, cli::integer(0, 16), "The mip level; 0 is full size");
  tool.option("--bytes", options.bytes, cli::size(), "Use only what is complete in this prefix");
  tool.option("--triangles", options.triangles, cli::integer(1, UINT32_MAX),
              "Of a model, the finest level with no more than these");
  tool.option("--at", options.at, cli::point(), "Of a scene, only this point's PVS");
  tool.option("--format", options.format, cli::one_of(formats),
              "For a folder or stdout (default: png and glb)");
  return tool.run_batch(
      argc, argv, [&](const Batch& batch) { return decode_files(batch, options, tool.console()); },
      cli::BatchTool::Reruns::do_it_all_again);
}
