#include "lib/import/import.h"

#include <fmt/core.h>

#include "formats/gltf/names.h"
#include "lib/base/files.h"
#include "lib/import/flatten.h"
#include "lib/import/readers.h"
#include "lib/import/refusals.h"

namespace ptm {
namespace {

struct Reader {
  void (*flat)(ByteSpan, SceneBuilder&);
  Model (*whole)(ByteSpan, SceneBuilder&);
};

template <Parts (*Read)(ByteSpan, SceneBuilder&)>
constexpr Reader kOfParts = {
    [](ByteSpan file, SceneBuilder& builder) { add_to_scene(Read(file, builder), builder); },
    [](ByteSpan file, SceneBuilder& builder) { return model_of(Read(file, builder), builder); }};

constexpr Reader kOf3mf = {
    [](ByteSpan file, SceneBuilder& builder) { flatten_into(builder, read_3mf(file, builder)); },
    [](ByteSpan file, SceneBuilder& builder) {
      return builder.finish_with_materials(read_3mf(file, builder));
    }};

Reader reader_for(ByteSpan file, const fs::path& path, const ImportOptions& options) {
  const std::string ending = ending_of(path);
  if (as_text(file).starts_with(gltf::kMagic) || ending == ".gltf" || ending == ".glb")
    return {read_gltf, read_gltf_model};
  if (is_ply(file)) return kOfParts<read_ply>;
  if (ending == ".obj" || is_standard_stream(path)) return {read_obj, read_obj_model};
  if (!options.flattening.as_release_1) {
    if (ending == ".stl") return kOfParts<read_stl>;
    if (ending == ".off") return kOfParts<read_off>;
    if (ending == ".3mf") return kOf3mf;
  }
  return {read_with_assimp, read_model_with_assimp};
}

/// Returns `read(reader, bytes, builder)`.
template <class Read>
auto import_with(const fs::path& path, const ImportOptions& options, Log& log, const Read& read) {
  return about(path, [&] {
    if (options.observer) options.observer(exact_lookup(path));
    const Bytes file = read_file(path);
    refuse_unread(file, ending_of(path));
    SceneBuilder builder(path, options, log);
    return read(reader_for(file, path, options), file, builder);
  });
}

}  // namespace

Scene import_scene(const fs::path& path, const ImportOptions& options, Log& log) {
  return import_with(path, options, log, [](Reader reader, ByteSpan file, SceneBuilder& builder) {
    reader.flat(file, builder);
    return builder.finish();
  });
}

Model import_model(const fs::path& path, const ImportOptions& options, Log& log) {
  return import_with(path, options, log, [](Reader reader, ByteSpan file, SceneBuilder& builder) {
    return reader.whole(file, builder);
  });
}

void warn_of_dropped_triangles(size_t count, const fs::path& path, Log& log) {
  if (count > 0)
    log.warn(fmt::format("{}: dropped {} triangles that have no area", path.string(), count));
}

}  // namespace ptm
