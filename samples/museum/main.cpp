#include <fmt/core.h>

#include "lib/asset/export.h"
#include "lib/base/files.h"
#include "lib/cli/tool.h"
#include "samples/museum/museum.h"

int main(int argc, char** argv) {
  using namespace ptm;
  cli::Tool tool("make-museum", "Generates the demo museum and a tour through it.", {"-o demo/"});
  fs::path folder;
  tool.output(folder, "The folder for museum.glb and tour.json");
  return tool.run(argc, argv, [&] {
    museum::Workshop shop;
    const museum::Finishes finishes(shop);
    museum::build_rooms(shop, finishes);
    museum::bake_light(shop, finishes);
    shop.make_textures();
    const CameraPath tour = museum::tour();
    shop.scene.viewpoints = {tour.front().view};
    add_placed_meshes(shop.scene, shop.meshes);
    export_scene(shop.scene, ModelFileType::glb, folder / "museum.glb");
    write_file(folder / "tour.json", encode_camera_path(tour));
    tool.console().note(fmt::format("{}: {} triangles, {} textures of 1024x1024",
                                    (folder / "museum.glb").string(), triangle_count(shop.meshes),
                                    shop.scene.textures.size()));
    return cli::Report();
  });
}
