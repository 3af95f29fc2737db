#include "formats/gltf/materials.h"
#include "lib/import/flatten.h"
#include "lib/import/gltf_file.h"
#include "lib/import/readers.h"

namespace ptm {

void read_gltf(ByteSpan bytes, SceneBuilder& builder) {
  gltf::File file(bytes, builder);
  flatten_into(builder, file.document(), file.graph(), [&](uint32_t material) {
    return builder.add_material(gltf::read_material(
        gltf::Member(file.document().json), material,
        [&](uint32_t image, std::optional<TextureRole> role) {
          return file.texture_of(image, role);
        },
        builder.options().flattening.keeps_extensions));
  });
}

Model read_gltf_model(ByteSpan bytes, SceneBuilder& builder) {
  return builder.finish(gltf::File(bytes, builder).whole());
}

}  // namespace ptm
