#pragma once

#include "lib/asset/scene.h"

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

Bytes encode_glb(const Scene& scene);
/// The sizes of both must be multiples of 4.
Bytes glb_of(ByteSpan text, ByteSpan binary);

}  // namespace ptm
