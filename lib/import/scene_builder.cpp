#include "lib/import/scene_builder.h"

#include <fmt/core.h>

#include "formats/common/hash.h"
#include "formats/gltf/check.h"
#include "formats/gltf/materials.h"
#include "formats/gltf/writer.h"
#include "lib/base/files.h"
#include "lib/base/text.h"
#include "lib/image/read.h"
#include "lib/image/write.h"
#include "lib/import/flat_losses.h"
#include "lib/import/made_maps.h"
#include "lib/import/nodes.h"
#include "lib/import/sides.h"
#include "lib/import/tidy.h"
#include "lib/import/udim.h"

namespace ptm {
namespace {

/// A grey chequer.
Bytes placeholder_image() {
  constexpr uint32_t kSide = 64;
  constexpr uint32_t kSquare = 8;
  Image image = Image::blank({kSide, kSide, 1, 8});
  for (uint32_t y = 0; y < kSide; ++y) {
    for (uint32_t x = 0; x < kSide; ++x) *image.pixel(x, y) = ((x ^ y) & kSquare) != 0 ? 150 : 190;
  }
  return encode_png(image);
}

/// One that cannot be read stays, and fails only if it is used.
void leave_on_disk(TextureSource& texture) try {
  if (!looks_like_image(texture.file)) return;
  texture.on_disk = texture.shape();
  texture.file = Bytes();
} catch (const FileError&) {
  return;
}

uint64_t stated_triangles_shown(const gltf::Graph& graph) {
  uint64_t triangles = 0;
  for (const uint32_t index : graph.shown_nodes()) {
    const gltf::Node& node = graph.nodes[index];
    if (!node.mesh) continue;
    for (const gltf::Primitive& primitive : graph.meshes[*node.mesh].primitives)
      check_placed(triangles += graph.copy_count(node) * graph.stated_triangles(primitive), 0);
  }
  return triangles;
}

std::vector<Material> materials_shown(const gltf::Document& document, const gltf::Graph& graph) {
  const std::vector<Material> all =
      gltf::materials_of(document.json, graph, document.image_textures);
  std::set<uint32_t> numbers;
  for (const uint32_t index : graph.shown_nodes()) {
    if (!graph.nodes[index].mesh) continue;
    for (const gltf::Primitive& primitive : graph.meshes[*graph.nodes[index].mesh].primitives)
      numbers.insert(primitive.material);
  }
  std::vector<Material> shown;
  shown.reserve(numbers.size());
  for (const uint32_t number : numbers) shown.push_back(all[number]);
  return shown;
}

}  // namespace

SceneBuilder::SceneBuilder(const fs::path& source, const ImportOptions& options, Log& log)
    : source_(source),
      options_(options),
      log_(log),
      resolver_(source, options.texture_paths,
                options.folders != nullptr ? *options.folders : own_folders_, log) {
  scene_.files.push_back(source);
}

std::optional<fs::path> SceneBuilder::locate_if_there(std::string_view reference,
                                                      const fs::path& base) {
  const auto [entry, added] = located_.try_emplace(base / reference);
  std::optional<fs::path>& found = entry->second;
  if (!added) return found;
  found = resolver_.find(reference, base);
  if (options_.observer) options_.observer({std::string(reference), base, false, found});
  if (found) scene_.files.push_back(*found);
  return found;
}

std::optional<fs::path> SceneBuilder::locate(std::string_view reference, const fs::path& base) {
  std::optional<fs::path> found = locate_if_there(reference, base);
  if (!found && missed_.insert(base / reference).second) {
    missing_.push_back(fmt::format("'{}'{}", reference,
                                   has_udim_token(reference)
                                       ? " (UDIM tiles are read only in OBJ, with each face in one)"
                                       : ""));
  }
  return found;
}

void SceneBuilder::note_opened(const fs::path& path) {
  const Lookup lookup = exact_lookup(path);
  if (options_.observer) options_.observer(lookup);
  if (lookup.found) scene_.files.push_back(path);
}

fs::path SceneBuilder::require(std::string_view reference, const fs::path& base) {
  std::optional<fs::path> found = locate(reference, base);
  if (!found) throw Error(fmt::format("cannot find '{}', which holds its geometry", reference));
  return *found;
}

std::optional<uint32_t> SceneBuilder::texture_from_file(std::string_view reference,
                                                        const fs::path& base, TextureRole role) {
  const std::optional<fs::path> path = locate(reference, base);
  if (!path && role == TextureRole::base_color) return made_texture("missing", placeholder_image());
  return path ? std::optional(texture_at(*path)) : std::nullopt;
}

std::optional<uint32_t> SceneBuilder::texture_if_there(std::string_view reference,
                                                       const fs::path& base) {
  const std::optional<fs::path> path = locate_if_there(reference, base);
  return path ? std::optional(texture_at(*path)) : std::nullopt;
}

uint32_t SceneBuilder::texture_at(const fs::path& path) {
  if (!texture_of_path_.contains(path)) {
    const std::string name = decode_text(as_bytes(path.filename().string()));
    const size_t known = scene_.textures.size();
    texture_of_path_[path] = add_texture({name, read_file(path), path});
    if (options_.leaves_textures_on_disk && scene_.textures.size() > known && is_file(path))
      leave_on_disk(scene_.textures.back());
  }
  return texture_of_path_[path];
}

uint32_t SceneBuilder::derived_texture(const std::string& recipe, uint32_t source,
                                       const std::function<std::optional<Image>()>& make) {
  const auto [entry, added] = derived_.try_emplace({recipe, source}, source);
  if (!added || !options_.flattening.keeps_textures) return entry->second;
  if (const std::optional<Image> image = make())
    entry->second = made_texture(scene_.textures[source].name, encode_png(*image, PngEffort::fast));
  return entry->second;
}

uint32_t SceneBuilder::embedded_texture(size_t number, const std::string& name,
                                        const std::function<Bytes()>& file) {
  const auto [entry, added] = texture_of_number_.try_emplace(number);
  if (added) entry->second = made_texture(name, file());
  return entry->second;
}

uint32_t SceneBuilder::neutral_texture(std::optional<TextureRole> role) {
  const uint8_t level = role == TextureRole::normal ? 128 : 255;
  return made_texture("missing", encode_png({{1, 1, 3, 8}, {level, level, 255}}));
}

uint32_t SceneBuilder::made_texture(const std::string& name, Bytes file) {
  return add_texture({name, std::move(file), fmt::format("{} ({})", source_.string(), name)});
}

uint32_t SceneBuilder::add_texture(TextureSource texture) {
  const uint64_t hash = hash64(texture.file);
  for (auto [known, last] = textures_of_hash_.equal_range(hash); known != last; ++known) {
    if (scene_.textures[known->second].read() == texture.file) return known->second;
  }
  const auto index = static_cast<uint32_t>(scene_.textures.size());
  textures_of_hash_.emplace(hash, index);
  scene_.textures.push_back(std::move(texture));
  return index;
}

std::optional<SceneBuilder::Merged> SceneBuilder::merge(std::optional<uint32_t> colour,
                                                        uint32_t opacity) {
  const auto decode = [&](uint32_t texture) { return scene_.textures[texture].decode(log_); };
  Image image = decode(opacity);
  // Exporters name the colour map here too, whether it has alpha or not.
  if (colour == opacity)
    return image.shape.has_alpha() ? std::optional(Merged{opacity, alpha_mode_for(image)})
                                   : std::nullopt;
  image = with_opacity(colour ? std::optional(decode(*colour)) : std::nullopt, image);
  return Merged{made_texture(scene_.textures[colour.value_or(opacity)].name,
                             encode_png(image, PngEffort::fast)),
                alpha_mode_for(image)};
}

void SceneBuilder::apply_opacity_map(Material& material, const TextureUse& opacity) {
  std::optional<TextureUse>& base = material.texture(TextureRole::base_color);
  const std::optional<uint32_t> colour = base ? std::optional(base->texture) : std::nullopt;
  const auto [entry, added] = merged_.try_emplace({colour, opacity.texture});
  if (added) entry->second = merge(colour, opacity.texture);
  if (!entry->second) return;
  base = base.value_or(opacity);
  base->texture = entry->second->texture;
  if (material.alpha_mode == AlphaMode::opaque) material.alpha_mode = entry->second->alpha_mode;
}

uint32_t SceneBuilder::add_material(Material material) {
  material.name = decode_text(as_bytes(material.name));
  scene_.materials.push_back(std::move(material));
  return static_cast<uint32_t>(scene_.materials.size() - 1);
}

uint32_t SceneBuilder::add_mesh(Mesh mesh) {
  scene_.meshes.push_back(std::move(mesh));
  return static_cast<uint32_t>(scene_.meshes.size() - 1);
}

void check_placed(uint64_t triangles, uint64_t instances) {
  within_limit(triangles, kMaxTriangles, "triangles");
  within_limit(instances, kMaxCopies, "instances of meshes");
}

void SceneBuilder::add_instance(uint32_t mesh, const glm::dmat4& transform) {
  placed_triangles_ += std::max<size_t>(1, scene_.meshes.at(mesh).triangles.size());
  check_placed(placed_triangles_, scene_.instances.size() + 1);
  scene_.instances.push_back({mesh, transform});
}

/// Some files name only the first.
void SceneBuilder::note_udim_tiles(std::span<const TextureSource> textures) {
  for (const TextureSource& texture : textures) {
    for (const UdimTile tile : {UdimTile{1, 0}, UdimTile{0, 1}}) {
      const std::optional<std::string> next = udim_name(texture.path.string(), tile);
      if (next && is_file(*next) && !texture_of_path_.contains(*next))
        left_out().add("what may be UDIM tiles beside " + in_quotes(texture.name));
    }
  }
}

void SceneBuilder::warn_if_invisible(std::span<const Material> materials) {
  const auto is_clear = [](const Material& m) {
    return (m.alpha_mode == AlphaMode::blend && m.base_color.a <= 0) ||
           (m.alpha_mode == AlphaMode::mask && m.base_color.a < m.alpha_cutoff);
  };
  if (std::ranges::all_of(materials, is_clear))
    log_.warn(source_.string() + ": is invisible, since all its materials are wholly transparent");
}

void SceneBuilder::report_omissions(std::span<const TextureSource> textures) {
  note_udim_tiles(textures);
  const std::string name = source_.string();
  if (!missing_.empty() && !options_.allow_missing) {
    throw Error(fmt::format("cannot find {}; give --texture-path DIR, or --allow-missing",
                            listed(missing_)));
  }
  left_out().add_minor("missing files", missing_.size());
  if (options_.on_left_out) options_.on_left_out(left_out());
  if (options_.strict) left_out().forbid();
  if (!missing_.empty()) log_.warn(fmt::format("{}: going on without {}", name, listed(missing_)));
  if (const std::string missed = left_out().summary(false); !missed.empty())
    log_.warn(fmt::format("{}: left out {}", name, missed));
  for (const TextureSource& texture : textures) {
    // Decoding says why not.
    if (!texture.is_readable()) (void)texture.decode(log_);
  }
}

void SceneBuilder::throw_no_triangles() const {
  const std::string rest = scene_.left_out.summary(false);
  throw Error(rest.empty() ? "has no triangles" : "has no triangles, only " + rest);
}

glm::dmat4 SceneBuilder::take_turn() {
  if (std::exchange(is_upright_, true)) return glm::dmat4(1);
  if (!options_.up) return to_y_up_;
  return *options_.up == UpAxis::z ? z_up_to_y_up() : glm::dmat4(1);
}

void SceneBuilder::turn_upright() {
  const glm::dmat4 turn = take_turn();
  for (Instance& instance : scene_.instances) instance.transform = turn * instance.transform;
  for (Viewpoint& view : scene_.viewpoints) {
    view.eye = turn * glm::dvec4(view.eye, 1);
    view.target = turn * glm::dvec4(view.target, 1);
  }
  for (Light& light : scene_.lights) {
    light.position = turn * glm::dvec4(light.position, 1);
    light.direction = turn * glm::dvec4(light.direction, 0);
  }
}

Scene SceneBuilder::finish() {
  turn_upright();
  tidy(scene_);
  if (scene_.instances.empty()) throw_no_triangles();
  if (guesses_sides_) part_sides(scene_.meshes, scene_.materials);
  warn_if_invisible(scene_.materials);
  if (!options_.flattening.keeps_textures) left_out().add_minor("textures", scene_.textures.size());
  report_omissions(scene_.textures);
  return std::move(scene_);
}

Model SceneBuilder::finish(gltf::Document document) {
  move_scenes(document.json, take_turn());
  const gltf::Graph graph(document.json);
  gltf::check_data(graph, document.accessors);
  if (stated_triangles_shown(graph) == 0) {
    add_flat_losses(document.json, graph, {}, left_out());
    throw_no_triangles();
  }
  warn_if_invisible(materials_shown(document, graph));
  Model model{std::move(document), std::move(scene_.textures), std::move(scene_.files)};
  drop_unused_textures(model);
  within_limit(model.textures.size(), kMaxTextures, "textures");
  report_omissions(model.textures);
  model.left_out = left_out();
  return model;
}

Model SceneBuilder::finish_with_materials(gltf::Document document) {
  if (guesses_sides_) part_sides(document, scene_.materials);
  std::set<uint32_t> used;
  for (Material& material : scene_.materials) {
    tidy(material);
    for_each_texture(material, [&](const TextureUse& use) { used.insert(use.texture); });
  }
  gltf::MaterialWriter writer(document);
  for (const uint32_t texture : used) writer.add_image(texture, scene_.textures[texture].name);
  writer.add_all(scene_.materials);
  return finish(std::move(document));
}

}  // namespace ptm
