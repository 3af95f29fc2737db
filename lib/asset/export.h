#pragma once

#include "lib/asset/model.h"

namespace ptm {

enum class ModelFileType : uint8_t { glb, obj, ply };

/// `ending` has its dot and is in lower case.
std::optional<ModelFileType> model_file_type(std::string_view ending);

/// The scene's textures must be PNG or JPEG files. OBJ also writes an MTL file and the textures
/// beside `path`, under names that start with its own; PLY keeps no materials. Nothing in
/// `scene.files` is replaced. Returns the bytes written.
uint64_t export_scene(const Scene& scene, ModelFileType type, const fs::path& path);

/// What the scene's materials have that an OBJ file cannot say.
std::vector<std::string> lost_in_obj(const Scene& scene);

/// Of a document that has not all come, it leaves out the clips that lack data, and gives each
/// primitive that does a stand-in without area. The textures must be PNG or JPEG files.
Bytes encode_glb(gltf::Document document, std::span<const TextureSource> textures);
inline Bytes encode_glb(const Scene& scene) {
  return encode_glb(document_of(scene), scene.textures);
}
/// The sizes of both must be multiples of 4.
Bytes glb_of(ByteSpan text, ByteSpan binary);

}  // namespace ptm
