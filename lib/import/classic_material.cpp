#include "lib/import/classic_material.h"

#include <fmt/core.h>

#include "lib/base/text.h"
#include "lib/import/made_maps.h"

namespace ptm {
namespace {

/// The inverse of what Blender's exporters do, since most such files are theirs.
float roughness_for(float shininess) {
  return 1 - std::sqrt(std::clamp(shininess / 1000, 0.0F, 1.0F));
}

class ClassicConverter {
 public:
  ClassicConverter(const ClassicMaterial& source, std::span<const ClassicImage> images,
                   const fs::path& folder, SceneBuilder& builder)
      : surface_(source.surface),
        images_(images),
        folder_(folder),
        builder_(builder),
        kept_(builder.options().flattening),
        // These formats seldom say whether a face has a back, and their programs mostly draw one.
        material_{.name = source.name,
                  .base_color = surface_.colour,
                  .emissive = surface_.glow,
                  .metallic = surface_.metallic,
                  .double_sided = true} {}

  Material run() && {
    using enum TextureRole;
    material_.texture(base_color) = use_of(Slot::colour, base_color);
    add_relief();
    material_.texture(occlusion) = use_of(Slot::occlusion);
    material_.texture(emissive) = use_of(Slot::emissive);
    // A black factor beside a map is an exporter's way of saying that the map is all there is.
    const auto is_replaced = [&](TextureRole role, const glm::vec3& factor) {
      return material_.texture(role) && (surface_.maps_replace_colours || factor == glm::vec3(0));
    };
    if (is_replaced(base_color, surface_.colour))
      material_.base_color = {1, 1, 1, surface_.colour.a};
    if (is_replaced(emissive, surface_.glow)) material_.emissive = glm::vec3(1);
    if (surface_.colour.a < 1 || (surface_.blends && !kept_.as_release_1))
      material_.alpha_mode = AlphaMode::blend;
    if (const auto map = use_of(Slot::opacity)) builder_.apply_opacity_map(material_, *map);
    material_.roughness = surface_.roughness.value_or(
        kept_.as_release_1 ? 1 : roughness_for(surface_.shininess.value_or(0)));
    add_metallic_roughness();
    add_specular();
    return std::move(material_);
  }

 private:
  std::optional<TextureUse> use_of(Slot slot, TextureRole role = TextureRole::occlusion) {
    std::optional<TextureUse> use = surface_.map(slot);
    const bool is_spare = slot >= Slot::height;
    if (!use || (is_spare && kept_.as_release_1)) return std::nullopt;
    const ClassicImage& image = images_[use->texture];
    std::optional<uint32_t> texture;
    if (!image.embedded.empty()) {
      texture =
          builder_.embedded_texture(use->texture, image.reference, [&] { return image.embedded; });
    } else if (is_spare) {
      texture = builder_.texture_if_there(image.reference, folder_);
    } else {
      texture = builder_.texture_from_file(image.reference, folder_, role);
    }
    if (is_spare && !(texture && builder_.texture(*texture).is_readable())) {
      builder_.left_out().add("the missing or unreadable map " + in_quotes(image.reference));
      return std::nullopt;
    }
    use->texture = texture.value_or(0);
    return texture ? use : std::nullopt;
  }

  [[nodiscard]] Image image_of(const TextureUse& use) const {
    return builder_.texture(use.texture).decode(builder_.log());
  }

  void add_relief() {
    std::optional<TextureUse>& normals = material_.texture(TextureRole::normal);
    normals = use_of(Slot::normal);
    for (const Slot slot : {Slot::bump, Slot::height}) {
      if (!surface_.map(slot)) continue;
      if (normals) {
        builder_.left_out().add_minor("bump maps beside normal maps");
        continue;
      }
      normals = use_of(slot);
      if (!normals) continue;
      normals->texture = builder_.derived_texture("normals", normals->texture, [&] {
        const Image image = image_of(*normals);
        return is_height_map(image) ? std::optional(normals_of(image)) : std::nullopt;
      });
    }
    if (normals && !kept_.as_release_1) material_.normal_scale = surface_.bump_strength;
  }

  void add_metallic_roughness() {
    const bool is_gloss = !surface_.map(Slot::roughness);
    const std::optional<TextureUse> rough = use_of(is_gloss ? Slot::gloss : Slot::roughness);
    const std::optional<TextureUse> metal = use_of(Slot::metalness);
    builder_.left_out().add_minor("gloss maps", !is_gloss && surface_.map(Slot::gloss) ? 1 : 0);
    if (!rough && !metal) return;
    TextureUse use = rough ? *rough : *metal;
    if (rough) material_.roughness = 1;
    if (metal) material_.metallic = 1;
    if (metal && (metal->transform != use.transform || metal->uv_set != use.uv_set))
      builder_.left_out().add("the placement of metalness maps");
    // One image for both is packed as glTF's is.
    const bool is_packed =
        !is_gloss && rough && (metal ? metal->texture == use.texture : material_.metallic == 0);
    const std::string recipe =
        fmt::format("{} {} {}", rough.has_value(), is_gloss, metal ? metal->texture : UINT32_MAX);
    use.texture = builder_.derived_texture(recipe, use.texture, [&]() -> std::optional<Image> {
      if (is_packed) return std::nullopt;
      const Image roughness = rough ? image_of(*rough) : Image();
      const Image metalness = metal ? image_of(*metal) : Image();
      return metallic_roughness_of({rough ? &roughness : nullptr, 1, 1, rough && is_gloss},
                                   {metal ? &metalness : nullptr, 2});
    });
    material_.texture(TextureRole::metallic_roughness) = use;
  }

  void add_specular() {
    const std::optional<TextureUse> map = use_of(Slot::specular);
    if (!map) return;
    if (!kept_.keeps_extensions) return builder_.left_out().add_minor("specular maps");
    material_.extensions = R"({"KHR_materials_specular":{"specularColorTexture":{"index":0}}})";
    material_.extension_textures = {*map};
  }

  const ClassicSurface& surface_;
  std::span<const ClassicImage> images_;
  const fs::path& folder_;
  SceneBuilder& builder_;
  const Flattening& kept_;
  Material material_;
};

}  // namespace

Slot shininess_slot(std::string_view reference, Slot usual) {
  const std::string name = folded(reference.substr(reference.find_last_of("/\\") + 1));
  if (name.find("rough") != std::string::npos) return Slot::roughness;
  return name.find("gloss") != std::string::npos ? Slot::gloss : usual;
}

uint32_t add_classic(const ClassicMaterial& source, std::span<const ClassicImage> images,
                     const fs::path& folder, SceneBuilder& builder) {
  builder.guess_sides();
  return builder.add_material(ClassicConverter(source, images, folder, builder).run());
}

}  // namespace ptm
