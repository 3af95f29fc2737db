#include "api/views.h"

namespace ptm::api {

static_assert(sizeof(PtmVertex) == sizeof(Vertex) &&
              offsetof(PtmVertex, normal) == offsetof(Vertex, normal) &&
              offsetof(PtmVertex, uv) == offsetof(Vertex, uv) &&
              offsetof(PtmVertex, color) == offsetof(Vertex, color));
static_assert(PTM_WRAP_CLAMP == static_cast<int>(Wrap::clamp) &&
              PTM_WRAP_MIRROR == static_cast<int>(Wrap::mirror));
static_assert(PTM_ALPHA_MASK == static_cast<int>(AlphaMode::mask) &&
              PTM_ALPHA_BLEND == static_cast<int>(AlphaMode::blend));

PtmImage view_of(const Image& image) {
  const auto [width, height, channels, bits] = image.shape;
  return {width, height, channels, bits, image.data.data(), image.data.size()};
}

PtmTexture view_of(const PrefixDecoder& texture) {
  PtmTexture view{.revision = texture.progress()};
  std::ranges::copy(texture.stand_in(), view.stand_in);
  if (view.revision == 0) return view;
  view.width = texture.shape().width;
  view.height = texture.shape().height;
  view.level_count = texture.shape().level_count();
  view.finest_level = texture.finest_level();
  return view;
}

PtmMesh view_of(const Mesh& mesh) {
  return {.vertices = reinterpret_cast<const PtmVertex*>(mesh.vertices.data()),
          .vertex_count = mesh.vertices.size(),
          .indices = reinterpret_cast<const uint32_t*>(mesh.triangles.data()),
          .index_count = 3 * mesh.triangles.size(),
          .material = mesh.material,
          .has_normals = mesh.attributes.normals,
          .has_colors = mesh.attributes.colors,
          .uv_sets = mesh.attributes.uv_sets};
}

MaterialView::MaterialView(const Material& material)
    : view_{.name = material.name.c_str(),
            .base_color = {material.base_color.r, material.base_color.g, material.base_color.b,
                           material.base_color.a},
            .emissive = {material.emissive.r, material.emissive.g, material.emissive.b},
            .metallic = material.metallic,
            .roughness = material.roughness,
            .normal_scale = material.normal_scale,
            .occlusion_strength = material.occlusion_strength,
            .alpha_mode = static_cast<PtmAlphaMode>(material.alpha_mode),
            .alpha_cutoff = material.alpha_cutoff,
            .double_sided = material.double_sided,
            .unlit = material.unlit,
            .base_color_map = map_of(material, TextureRole::base_color),
            .metallic_roughness_map = map_of(material, TextureRole::metallic_roughness),
            .normal_map = map_of(material, TextureRole::normal),
            .occlusion_map = map_of(material, TextureRole::occlusion),
            .emissive_map = map_of(material, TextureRole::emissive)} {}

const PtmMap* MaterialView::map_of(const Material& material, TextureRole role) {
  const std::optional<TextureUse>& use = material.texture(role);
  if (!use) return nullptr;
  const auto& [offset, scale, rotation] = use->transform;
  return &(maps_.at(static_cast<size_t>(role)) = {
               .texture = use->texture,
               .uv_set = use->uv_set,
               .wrap = {static_cast<PtmWrap>(use->wrap[0]), static_cast<PtmWrap>(use->wrap[1])},
               .nearest = use->nearest,
               .offset = {offset.x, offset.y},
               .scale = {scale.x, scale.y},
               .rotation = rotation});
}

}  // namespace ptm::api
