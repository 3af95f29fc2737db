#include <fmt/core.h>

#include <csignal>
#include <cstring>

#include "formats/gltf/pose.h"
#include "lib/base/files.h"
#include "lib/base/subprocess.h"
#include "lib/base/text.h"
#include "lib/import/flatten.h"
#include "lib/import/foreign.h"
#include "lib/import/readers.h"

namespace ptm {
namespace {

/// Beside the tools where they were built, and in libexec where they are installed.
fs::path reader_program() {
  const fs::path folder = fs::read_symlink("/proc/self/exe").parent_path();
  const fs::path beside = folder / "ptm-assimp";
  return is_file(beside) ? beside : (folder / PTM_HELPER_FOLDER / "ptm-assimp").lexically_normal();
}

/// Far more than a sound file takes.
double default_timeout(ByteSpan file) {
  constexpr double kLeastSeconds = 15;
  constexpr double kBytesASecond = 250e3;
  return kLeastSeconds + (static_cast<double>(file.size()) / kBytesASecond);
}

ForeignScene read_apart(ByteSpan file, SceneBuilder& builder, ForeignForm form) {
  const double seconds = std::ceil(builder.options().timeout.value_or(default_timeout(file)));
  const Finished finished = run_program(
      reader_program(),
      {builder.source(), fmt::format("{:.0f}", seconds), std::to_string(static_cast<int>(form))},
      file);
  if (finished.signal == SIGALRM)
    throw Error("Assimp waited for ever on it, or on a file that it names");
  if (finished.signal == SIGXCPU) {
    throw Error(fmt::format(
        "Assimp hung on it for {} s; --import-timeout allows longer, or export it as glTF",
        seconds));
  }
  if (finished.signal != 0) {
    throw Error(fmt::format("Assimp crashed on it ({}); if it opens elsewhere, export it as glTF",
                            strsignal(finished.signal)));
  }
  if (finished.output.empty()) throw Error(reader_program().string() + " ended without an answer");
  ForeignScene scene = decode_foreign(finished.output);
  if (!scene.error.empty()) throw Error(scene.error);
  for (const std::string& path : scene.other_files) builder.note_opened(path);
  for (const auto& [what, count, is_minor] : scene.left_out)
    is_minor ? builder.left_out().add_minor(what, count) : builder.left_out().add(what, count);
  builder.set_up_axis(scene.to_y_up);
  return scene;
}

/// Adds each material to the builder when it is first used.
class UsedMaterials {
 public:
  UsedMaterials(const ForeignScene& scene, SceneBuilder& builder)
      : scene_(scene), builder_(builder) {}

  uint32_t number_of(uint32_t index) {
    if (index >= scene_.materials.size()) throw Error("a mesh has a material that is out of range");
    const auto [entry, is_new] = numbers_.try_emplace(index);
    if (is_new)
      entry->second = add_classic(scene_.materials[index], scene_.images,
                                  builder_.source().parent_path(), builder_);
    return entry->second;
  }

 private:
  const ForeignScene& scene_;
  SceneBuilder& builder_;
  std::map<uint32_t, uint32_t> numbers_;
};

/// Its primitives have the builder's materials.
gltf::Document take_document(ForeignScene& scene, UsedMaterials& materials) {
  gltf::Document document{parse_shallow(scene.document)};
  for (gltf::Accessor& accessor : scene.accessors)
    document.accessors.push_back(std::make_shared<gltf::Accessor>(std::move(accessor)));
  for (size_t i = 0; i < gltf::Member(document.json)["meshes"].size(); ++i) {
    for (Json& primitive : document.json["meshes"][i]["primitives"])
      primitive["material"] = materials.number_of(primitive["material"]);
  }
  return document;
}

}  // namespace

void read_with_assimp(ByteSpan file, SceneBuilder& builder) {
  ForeignScene scene = read_apart(
      file, builder,
      builder.options().flattening.as_release_1 ? ForeignForm::as_release_1 : ForeignForm::flat);
  UsedMaterials materials(scene, builder);
  if (!scene.document.empty()) flatten_into(builder, take_document(scene, materials));
  for (Mesh& mesh : scene.meshes) {
    mesh.material = materials.number_of(mesh.material);
    builder.add_mesh(std::move(mesh));
  }
  for (const auto& [mesh, transform] : scene.instances) builder.add_instance(mesh, transform);
  for (const auto& [name, transform, fov] : scene.cameras)
    builder.add_viewpoint(gltf::viewpoint_of(decode_text(as_bytes(name)), transform, fov));
}

Model read_model_with_assimp(ByteSpan file, SceneBuilder& builder) {
  ForeignScene scene = read_apart(file, builder, ForeignForm::whole);
  UsedMaterials materials(scene, builder);
  return builder.finish_with_materials(take_document(scene, materials));
}

}  // namespace ptm
