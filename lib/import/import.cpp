#include "lib/import/import.h"

#include <fmt/core.h>

#include <algorithm>

#include "formats/gltf/names.h"
#include "lib/base/files.h"
#include "lib/image/read.h"
#include "lib/import/readers.h"

namespace ptm {
namespace {

void refuse_known_problems(ByteSpan file, std::string_view ending) {
  const std::string_view start = as_text(file);
  if (file.empty()) throw Error("the file is empty");
  if (start.starts_with("version https://git-lfs")) {
    throw Error("is a Git LFS pointer, not the model; run 'git lfs pull'");
  }
  if (start.starts_with("#VRML")) throw Error("VRML is not read; convert it to glTF or OBJ");
  if (ending == ".pk3") throw Error("Quake 3 .pk3 is not read; convert the level to glTF or OBJ");
  if (has_image_ending(fs::path("file").replace_extension(ending)) && looks_like_image(file)) {
    throw Error("is an image, not a model or scene; ptm-encode takes images");
  }
}

enum class Family : uint8_t { gltf, obj, other };

/// Returns `read(family, bytes, builder)`.
template <class Read>
auto import_with(const fs::path& path, const ImportOptions& options, Log& log, const Read& read) {
  return about(path, [&] {
    if (options.observer) options.observer(exact_lookup(path));
    const Bytes file = read_file(path);
    const std::string ending = ending_of(path);
    refuse_known_problems(file, ending);
    SceneBuilder builder(path, options, log);
    Family family = ending == ".obj" || is_standard_stream(path) ? Family::obj : Family::other;
    if (as_text(file).starts_with(gltf::kMagic) || ending == ".gltf" || ending == ".glb")
      family = Family::gltf;
    return read(static_cast<size_t>(family), file, builder);
  });
}

}  // namespace

Scene import_scene(const fs::path& path, const ImportOptions& options, Log& log) {
  return import_with(path, options, log, [](size_t family, ByteSpan file, SceneBuilder& builder) {
    std::array{read_gltf, read_obj, read_with_assimp}.at(family)(file, builder);
    return builder.finish();
  });
}

Model import_model(const fs::path& path, const ImportOptions& options, Log& log) {
  return import_with(path, options, log, [](size_t family, ByteSpan file, SceneBuilder& builder) {
    return std::array{read_gltf_model, read_obj_model, read_model_with_assimp}.at(family)(file,
                                                                                          builder);
  });
}

void warn_of_dropped_triangles(size_t count, const fs::path& path, Log& log) {
  if (count > 0)
    log.warn(fmt::format("{}: dropped {} triangles that have no area", path.string(), count));
}

}  // namespace ptm
