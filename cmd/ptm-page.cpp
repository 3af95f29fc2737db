#include <fmt/core.h>

#include "lib/cli/tool.h"
#include "lib/serve/write_page.h"

int main(int argc, char** argv) {
  using namespace ptm;
  cli::Tool tool(
      "ptm-page",
      "Writes a web page that shows a folder's scene or its models into that folder, with "
      "the viewer's files, for any static host.",
      {"level/", "site/ --json"});
  std::vector<fs::path> inputs;
  tool.arguments("DIR", inputs, 1, 1, "A folder that ptm-build or ptm-pack has written to");
  return tool.run(argc, argv, [&] {
    const auto [assets, files] = write_page(inputs[0]);
    return cli::Report{{{"page", files.back()}, {"assets", assets}, {"files", files}},
                       fmt::format("{} shows {} asset{}\n", cli::printable(files.back().native()),
                                   assets.size(), assets.size() == 1 ? "" : "s")};
  });
}
