#include "lib/asset/export.h"

#include "lib/asset/export_formats.h"
#include "lib/base/files.h"

namespace ptm {

std::optional<ModelFileType> model_file_type(std::string_view ending) {
  if (ending == ".glb") return ModelFileType::glb;
  if (ending == ".obj") return ModelFileType::obj;
  if (ending == ".ply") return ModelFileType::ply;
  return std::nullopt;
}

uint64_t export_scene(const Scene& scene, ModelFileType type, const fs::path& path) {
  std::vector<OutputFile> files;
  if (type == ModelFileType::obj) {
    files = obj_files(scene, path);
  } else {
    files.push_back({path, type == ModelFileType::glb ? encode_glb(scene) : encode_ply(scene)});
  }
  for (const OutputFile& file : files) refuse_to_replace(file.path, scene.files);
  uint64_t written = 0;
  for (const OutputFile& file : files) {
    write_file(file.path, file.bytes);
    written += file.bytes.size();
  }
  return written;
}

}  // namespace ptm
