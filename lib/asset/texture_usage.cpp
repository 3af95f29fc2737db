#include "lib/asset/texture_usage.h"

#include "formats/gltf/materials.h"
#include "formats/gltf/names.h"
#include "formats/gltf/primitive.h"
#include "lib/asset/material_maps.h"
#include "lib/asset/texel_mask.h"

namespace ptm {
namespace {

/// Filtering reads up to a texel beyond a triangle, and rounded UVs move that a little.
constexpr double kUsedMargin = 1.5;

/// Any other might show a texture in some way of its own, or move it.
bool has_only_plain_extensions(const Json& root) {
  using namespace gltf;
  constexpr auto kPlain = std::to_array<std::string_view>(
      {kDraco, kInstancing, kLights, kMeshopt, kQuantization, kSolid, kTextureTransform,
       kVisibility, kWebp, "KHR_xmp_json_ld", "KHR_xmp"});
  return std::ranges::all_of(Member(root)["extensionsUsed"].items(), [&](const Member& name) {
    return std::ranges::count(kPlain, name.text()) > 0 || name.text().starts_with("KHR_materials_");
  });
}

/// Null if where it samples cannot be told from its triangles.
std::shared_ptr<const Mesh> sampling_mesh(const gltf::Primitive& primitive,
                                          const gltf::Accessors& accessors) {
  const auto moves_uvs = [](const gltf::Bindings& target) {
    return target.contains("TEXCOORD_0") || target.contains("TEXCOORD_1");
  };
  if (!primitive.is_surface() || std::ranges::any_of(primitive.targets, moves_uvs)) return nullptr;
  return std::make_shared<const Mesh>(
      gltf::mesh_of(primitive, gltf::topology_of(primitive, accessors), accessors));
}

/// Whether the directions stay as they are, on average to a fraction of the error that coding
/// leaves.
bool has_unit_normals(const Image& image, ByteSpan texels) {
  constexpr double kMostSquaredAngle = 4e-5;
  constexpr double kMostForOne = 0.1;
  const double half = image.shape.max_value() / 2.0;
  double sum = 0;
  double count = 0;
  for (size_t i = 0; i < image.shape.pixel_count(); ++i) {
    if (!texels.empty() && texels[i] == 0) continue;
    const size_t first = i * image.shape.channels;
    const glm::dvec3 own =
        (glm::dvec3(image.sample(first), image.sample(first + 1), image.sample(first + 2)) / half) -
        1.0;
    const glm::dvec3 derived(own.x, own.y,
                             std::sqrt(std::max(0.0, 1 - (own.x * own.x) - (own.y * own.y))));
    const double squared_angle = 2 - (2 * glm::dot(own, derived) /
                                      std::sqrt(glm::dot(own, own) * glm::dot(derived, derived)));
    if (!(squared_angle <= kMostForOne)) return false;
    sum += squared_angle;
    ++count;
  }
  return sum <= kMostSquaredAngle * count;
}

Image with_channels(const Image& image, std::span<const uint32_t> channels) {
  Image kept = Image::blank({image.shape.width, image.shape.height,
                             static_cast<uint32_t>(channels.size()), image.shape.bits});
  for (size_t i = 0, to = 0; i < image.shape.sample_count(); i += image.shape.channels) {
    for (const uint32_t channel : channels) kept.set_sample(to++, image.sample(i + channel));
  }
  return kept;
}

}  // namespace

double UsedTexture::share() const {
  return used.pixels.empty() ? 1
                             : static_cast<double>(std::ranges::count(used.pixels, 1)) /
                                   static_cast<double>(used.pixels.size());
}

TextureUsage::TextureUsage(const Model& model) : textures_(model.textures.size()) {
  const gltf::Document& document = model.document;
  if (textures_.empty() || !has_only_plain_extensions(document.json)) return;
  const gltf::Graph graph(document.json);
  const std::vector<Material> materials =
      gltf::materials_of(document.json, graph, document.image_textures);
  add_materials(document, materials);
  std::vector<bool> is_on_a_mesh(materials.size());
  for (const gltf::MeshEntry& entry : graph.meshes) {
    for (const gltf::Primitive& primitive : entry.primitives) {
      const std::shared_ptr<const Mesh> mesh = sampling_mesh(primitive, document.accessors);
      std::set<uint32_t> own = {primitive.material};
      for (const auto& [variant, material] : primitive.variants) own.insert(material);
      for (const uint32_t material : own) {
        is_on_a_mesh[material] = true;
        for_each_texture(materials[material], [&](const TextureUse& use) {
          Reads& reads = textures_[use.texture];
          reads.is_known = reads.is_known && mesh;
          reads.readers.push_back({mesh, use});
        });
      }
    }
  }
  // A program might put it on any.
  for (size_t i = 0; i < materials.size(); ++i) {
    if (!is_on_a_mesh[i])
      for_each_texture(materials[i],
                       [&](const TextureUse& use) { textures_[use.texture].is_known = false; });
  }
}

/// A texture is known only if the JSON names it no more often than the maps that we know do.
void TextureUsage::add_materials(const gltf::Document& document,
                                 std::span<const Material> materials) {
  std::vector<int> unexplained(textures_.size());
  const gltf::Member root(document.json);
  Json named = root["materials"].json();
  gltf::for_each_texture_info(named, [&](Json& info) {
    const gltf::Member source =
        root["textures"].at(gltf::Member(info)["index"].index(root["textures"]))["source"];
    if (!source.exists()) return;
    if (const std::optional<uint32_t> texture =
            document.image_textures[source.index(root["images"])])
      ++unexplained[*texture];
  });
  for (const Material& material : materials) {
    const MaterialMaps maps = maps_of(material);
    for (size_t kind = 0; kind < maps.size(); ++kind) {
      if (maps[kind] == nullptr) continue;
      --unexplained[maps[kind]->texture];
      Reads& reads = textures_[maps[kind]->texture];
      reads.channels |= channels_read(material, kind);
      reads.only_as_normals =
          reads.only_as_normals && kMapKinds[kind].meaning == MapKind::Meaning::normal;
    }
  }
  for (size_t i = 0; i < textures_.size(); ++i) textures_[i].is_known = unexplained[i] == 0;
}

Bytes TextureUsage::texels_of(const Reads& reads, const ImageShape& shape, double margin) {
  TexelMask mask(shape, margin);
  for (const auto& [mesh, use] : reads.readers) mask.add(*mesh, use);
  return mask.take();
}

std::optional<UsedTexture> TextureUsage::of(size_t texture, const Image& image,
                                            std::optional<bool> unit_normals) const {
  const Reads& reads = textures_[texture];
  if (!reads.is_known || reads.readers.empty()) return std::nullopt;
  const ImageShape& shape = image.shape;
  std::vector<uint32_t> colours;
  for (uint32_t c = 0; c < 3; ++c) {
    if (reads.channels[c]) colours.push_back(c);
  }
  const bool is_grey = shape.channels < 3 || colours.size() < 2;
  // One colour channel can be grey, which gives it back in all three.
  std::vector<uint32_t> kept = {0, 1, 2};
  if (is_grey) kept = {shape.channels < 3 || colours.empty() ? 0 : colours[0]};
  UsedTexture own{.used = {texels_of(reads, shape, kUsedMargin),
                           reads.channels & std::bitset<kMaxChannels>(0b111)}};
  if (is_grey) own.used.channels = colours.empty() ? 0 : 1;
  if (reads.channels[3] && shape.has_alpha()) {
    own.used.channels.set(kept.size());
    kept.push_back(shape.channels - 1);
  }
  own.image = with_channels(image, kept);
  // Only the nearest texels count, since what lies beyond the charts is often no normal at all.
  own.unit_normals =
      reads.only_as_normals && !is_grey &&
      (unit_normals ? *unit_normals : has_unit_normals(image, texels_of(reads, shape, 0.5)));
  if (own.unit_normals) own.used.channels.reset(2);
  for (size_t c = 0; c < kMaxChannels; ++c) {
    if (reads.channels[c] && (c != 2 || !own.unit_normals)) own.channel_names += "rgba"[c];
  }
  return own;
}

}  // namespace ptm
