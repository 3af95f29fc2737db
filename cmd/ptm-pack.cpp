#include "cmd/model_options.h"
#include "lib/cli/batch_tool.h"

int main(int argc, char** argv) {
  using namespace ptm;
  cli::BatchTool tool(
      "ptm-pack",
      "Turns models into .ptmodel files: mesh and textures, interleaved for the best picture at "
      "any cut.",
      {"statue.glb -o statue.ptmodel", "statue.obj --mdu 4k --plot quality.svg -o statue.ptmodel",
       "models/ --textures ptm -o packed/"});
  PackOptions options;
  std::vector<cli::Choice<Schedule>> schedules;
  schedules.reserve(kSchedules.size());
  for (const auto& [name, schedule] : kSchedules)
    schedules.push_back({std::string(name), schedule});
  tool.inputs("MODEL", "OBJ, glTF or other model files, or folders of them");
  tool.output("The .ptmodel file, a folder for several, or - for stdout");
  tool.option("--mdu", options.unit_size, cli::size(), "The size of a unit (default: 8k)");
  tool.option("--schedule", options.schedule, cli::one_of(schedules),
              "How to share each unit (default: mxq, for the most quality)");
  tool.option("--lambda", options.measure.lambda, cli::number("L", 0, 1),
              "The weight of the mesh against the textures (default: estimated)");
  tool.option("--plot", options.plot, cli::path("FILE.svg"),
              "Draw quality against units for all schedules");
  tool.option("--textures", options.lossless_textures,
              cli::one_of<bool>({{"spiht", false}, {"ptm", true}}),
              "ptm is lossless (default: spiht)");
  tool.flag("--lossless", options.lossless, "Give back every texel and attribute bit for bit");
  tool.flag("--all-texels", options.keeps_all_texels,
            "Also code the texels and channels that the model does not use");
  cli::add_options(tool, options.solids);
  cli::add_options(tool, options.spiht);
  cli::add_options(tool, options.measure);
  cli::add_options(tool, options.mesh);
  return tool.run_batch(argc, argv, [&](const Batch& batch) {
    cli::check_options(options.spiht);
    if (options.has_lossless_textures() && (options.spiht.has_limit() || options.spiht.raw_bits))
      throw cli::UsageError("--bpp, --psnr and --raw-bits are for --textures spiht");
    if (options.lossless && !options.solids.empty())
      throw cli::UsageError("--solid replaces materials, so it cannot be --lossless");
    if (options.unit_size < model::kMinUnitSize || options.unit_size > model::kMaxUnitSize)
      throw cli::UsageError("--mdu must be from 128 bytes to 1G");
    tool.check_second_output("--plot", options.plot);
    return pack_models(batch, options, tool.console());
  });
}
