#include "lib/cli/tool.h"
#include "lib/inspect/info.h"

int main(int argc, char** argv) {
  using namespace ptm;
  cli::Tool tool("ptm-info",
                 "Describes a texture, a mesh, a model, a .cells file or a scene folder.",
                 {"wall.png.ptm", "level/ --json"});
  std::vector<fs::path> inputs;
  tool.arguments("FILE", inputs, 1, 1, "What another tool wrote, or - for stdin");
  return tool.run(argc, argv, [&] {
    Description description = describe_file(inputs[0]);
    cli::Report report{std::move(description.json)};
    for (const std::string& line : description.lines) report.text += cli::printable(line) + '\n';
    return report;
  });
}
