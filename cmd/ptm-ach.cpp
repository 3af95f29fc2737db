#include <fmt/core.h>

#include "cmd/scene_options.h"
#include "lib/base/files.h"
#include "lib/build/stages.h"

int main(int argc, char** argv) {
  using namespace ptm;
  cli::Tool tool("ptm-ach",
                 "Adds average coverage hints to cells, by drawing them with headless OpenGL.",
                 {"level.obj level.cells -o hinted.cells"});
  std::vector<fs::path> inputs;
  fs::path output;
  ImportOptions import;
  std::vector<solid::Assignment> solids;
  CoverageOptions options;
  tool.arguments("INPUT", inputs, 2, 2,
                 "SCENE IN.cells: a model file, and what ptm-cells made of it");
  tool.output(output, "The new .cells file, or - for stdout");
  cli::add_options(tool, options);
  cli::add_options(tool, solids);
  cli::add_options(tool, import);
  cli::report_left_out(tool, import);
  return tool.run(argc, argv, [&] {
    refuse_to_replace(output, inputs);
    const PlacedScene placed =
        place(import_scene(inputs[0], import, tool.console()), solids, inputs[0], tool.console());
    Cells cells = read_cells(inputs[1], placed);
    about(inputs[0], [&] {
      add_coverage(placed.meshes, placed.scene.materials, cells, options, tool.console());
    });
    const uint64_t bytes = write_cells(output, cells, placed);
    tool.console().note(
        fmt::format("{}: coverage hints for {} cells", output.string(), cells.links.size()));
    return cli::Report{{{"cells", cells.links.size()}, {"bytes", bytes}}};
  });
}
