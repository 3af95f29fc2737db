#include <fmt/core.h>

#include "cmd/model_options.h"

int main(int argc, char** argv) {
  using namespace ptm;
  cli::Tool tool("ptm-lambda",
                 "Estimates from renders how much of a model's looks is in its shape (1) and how "
                 "much in its textures (0).",
                 {"statue.obj", "statue.obj --views 40 --measure paper --json"});
  std::vector<fs::path> inputs;
  PackOptions options;
  tool.arguments("MODEL", inputs, 1, 1, "An OBJ, glTF or other model file");
  cli::add_options(tool, options.measure);
  cli::add_options(tool, options.mesh.import);
  cli::report_left_out(tool, options.mesh.import);
  return tool.run(argc, argv, [&] {
    const double lambda = estimate_lambda(inputs[0], options, tool.console());
    return cli::Report{{{"lambda", lambda}, {"views", options.measure.views.count}},
                       fmt::format("{:.4f}\n", lambda)};
  });
}
