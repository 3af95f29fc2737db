#include <fmt/core.h>

#include <csignal>
#include <cstring>

#include "formats/gltf/check.h"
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
        "Assimp hung on it for {} s, so it may be damaged; --import-timeout allows longer",
        seconds));
  }
  if (finished.signal != 0) {
    throw Error(
        fmt::format("Assimp crashed on it ({}), so it may be damaged", strsignal(finished.signal)));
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

Material material_from(const ForeignMaterial& source, const std::vector<ForeignImage>& images,
                       SceneBuilder& builder) {
  const auto with_image = [&](std::optional<TextureUse> use, TextureRole role) {
    if (!use) return use;
    const auto& [reference, embedded] = images.at(use->texture);
    const std::optional<uint32_t> texture =
        embedded.empty()
            ? builder.texture_from_file(reference, builder.source().parent_path(), role)
            : builder.embedded_texture(use->texture, reference, [&] { return embedded; });
    use->texture = texture.value_or(0);
    return texture ? use : std::nullopt;
  };
  const ForeignSurface& surface = source.surface;
  // These formats seldom say whether a face has a back, and their programs mostly draw one.
  Material material{.name = source.name, .double_sided = true};
  for (size_t role = 0; role < kTextureRoles; ++role)
    material.textures[role] = with_image(surface.textures[role], static_cast<TextureRole>(role));
  // Here a map takes the place of its colour.
  material.base_color = material.texture(TextureRole::base_color)
                            ? glm::vec4(1, 1, 1, surface.diffuse.a)
                            : surface.diffuse;
  material.emissive = material.texture(TextureRole::emissive) ? glm::vec3(1) : surface.glow;
  if (surface.diffuse.a < 1) material.alpha_mode = AlphaMode::blend;
  if (const auto map = with_image(surface.opacity, TextureRole::occlusion))
    builder.apply_opacity_map(material, *map);
  return material;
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
      entry->second =
          builder_.add_material(material_from(scene_.materials[index], scene_.images, builder_));
    return entry->second;
  }
  [[nodiscard]] size_t count() const { return numbers_.size(); }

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
      builder.options().flattening.as_release_1 ? ForeignForm::without_skins : ForeignForm::flat);
  UsedMaterials materials(scene, builder);
  if (!scene.document.empty()) {
    gltf::Document document = take_document(scene, materials);
    document.json["materials"] = Json::array_t(materials.count(), Json::object());
    const gltf::Graph graph(document.json);
    gltf::check_data(graph, document.accessors);
    flatten_into(builder, document, graph, std::identity());
  }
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
