#include "cmd/model_options.h"
#include "lib/cli/batch_tool.h"

int main(int argc, char** argv) {
  using namespace ptm;
  cli::BatchTool tool(
      "ptm-mesh", "Turns models' geometry into .pmesh files: a small mesh, and then vertex splits.",
      {"statue.obj -o statue.pmesh", "scan.ply --position-bits 16 -o scan.pmesh",
       "models/ -o meshes/"});
  MeshOptions options;
  tool.inputs("MODEL", "OBJ, glTF or other model files, or folders of them");
  tool.output("The .pmesh file, a folder for several, or - for stdout");
  cli::add_options(tool, options);
  return tool.run_batch(argc, argv, [&](const Batch& batch) {
    return encode_meshes(batch, options, tool.console());
  });
}
