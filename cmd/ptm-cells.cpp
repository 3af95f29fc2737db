#include <fmt/core.h>

#include "cmd/scene_options.h"
#include "lib/build/stages.h"

int main(int argc, char** argv) {
  using namespace ptm;
  cli::Tool tool(
      "ptm-cells", "Splits a scene into convex cells, and finds what each may see.",
      {"level.obj -o level.cells", "level.obj -o level.cells --plot plan.svg --at 12,1.7,-3"});
  std::vector<fs::path> inputs;
  fs::path output;
  ImportOptions import;
  std::vector<solid::Assignment> solids;
  CellOptions options;
  std::optional<fs::path> plot;
  std::optional<glm::dvec3> at;
  tool.arguments("SCENE", inputs, 1, 1, "An OBJ, glTF or other model file");
  tool.output(output, "The .cells file, or - for stdout");
  cli::add_options(tool, options);
  tool.option("--plot", plot, cli::path("FILE.svg"), "Draw a floor plan");
  tool.option("--at", at, cli::point(),
              "Shade this point's PVS in the plan, and count its triangles");
  cli::add_options(tool, solids);
  cli::add_options(tool, import);
  cli::report_left_out(tool, import);
  return tool.run(argc, argv, [&] {
    tool.check_second_output("--plot", plot);
    const PlacedScene placed =
        place(import_scene(inputs[0], import, tool.console()), solids, inputs[0], tool.console());
    const Cells cells =
        compute_cells(placed.soup, placed.repeats, placed.scene.origin, options, tool.console());
    if (plot) write_floor_plan(*plot, cells, placed, at);
    const uint64_t bytes = write_cells(output, cells, placed);
    const double fraction = mean_pvs_fraction(cells.links, cells.triangle_counts());
    tool.console().note(
        fmt::format("{}: {} cells, each of which may see {:.1f}% of the triangles on average",
                    output.string(), cells.links.size(), 100 * fraction));
    cli::Report report{{{"cells", cells.links.size()},
                        {"mean_pvs_fraction", fraction},
                        {"bytes", bytes},
                        {"triangles", cells.owners.size()},
                        {"dropped_triangles", placed.scene.dropped_triangles}}};
    if (at) {
      const size_t visible = triangles_visible_from(cells, *at);
      report.json["pvs_triangles"] = visible;
      tool.console().note(
          fmt::format("the point may see {} of {} triangles", visible, cells.owners.size()));
    }
    return report;
  });
}
