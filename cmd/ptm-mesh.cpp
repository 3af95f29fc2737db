#include "lib/cli/batch_report.h"
#include "lib/cli/model_options.h"

int main(int argc, char** argv) {
  using namespace ptm;
  cli::Tool tool("ptm-mesh",
                 "Turns models' geometry into .pmesh files: a small mesh, and then vertex splits.",
                 {"statue.obj -o statue.pmesh", "scan.ply --position-bits 16 -o scan.pmesh",
                  "models/ -o meshes/"});
  std::vector<fs::path> inputs;
  fs::path output;
  MeshOptions options;
  tool.arguments("MODEL", inputs, 1, 0, "OBJ, glTF or other model files, or folders of them");
  tool.output(output, "The .pmesh file, a folder for several, or - for stdout");
  cli::add_options(tool, options);
  return tool.run(argc, argv, [&] {
    return cli::batch_report(encode_meshes(inputs, output, options, tool.console()),
                             tool.console());
  });
}
