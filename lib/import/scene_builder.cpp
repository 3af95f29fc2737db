#include "lib/import/scene_builder.h"

#include <fmt/core.h>

#include <glm/trigonometric.hpp>

#include "formats/common/hash.h"
#include "lib/base/files.h"
#include "lib/base/text.h"
#include "lib/image/read.h"
#include "lib/image/write.h"
#include "lib/import/opacity.h"
#include "lib/import/tidy.h"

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

}  // namespace

SceneBuilder::SceneBuilder(const fs::path& source, const ImportOptions& options, Log& log)
    : source_(source),
      options_(options),
      log_(log),
      resolver_(source, options.texture_paths,
                options.folders != nullptr ? *options.folders : own_folders_, log) {
  scene_.files.push_back(source);
}

std::optional<fs::path> SceneBuilder::locate(std::string_view reference, const fs::path& base) {
  const auto [entry, added] = located_.try_emplace(base / reference);
  std::optional<fs::path>& found = entry->second;
  if (!added) return found;
  found = resolver_.find(reference, base);
  if (options_.observer) options_.observer({std::string(reference), base, false, found});
  if (found) {
    scene_.files.push_back(*found);
  } else {
    missing_.push_back(fmt::format("'{}'", reference));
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
  if (!path) return std::nullopt;
  if (!texture_of_path_.contains(*path)) {
    const std::string name = decode_text(as_bytes(path->filename().string()));
    texture_of_path_[*path] = add_texture({name, read_file(*path), *path});
  }
  return texture_of_path_[*path];
}

uint32_t SceneBuilder::embedded_texture(size_t number, const std::string& name,
                                        const std::function<Bytes()>& file) {
  const auto [entry, added] = texture_of_number_.try_emplace(number);
  if (added) entry->second = made_texture(name, file());
  return entry->second;
}

uint32_t SceneBuilder::made_texture(const std::string& name, Bytes file) {
  return add_texture({name, std::move(file), fmt::format("{} ({})", source_.string(), name)});
}

uint32_t SceneBuilder::add_texture(TextureSource texture) {
  const uint64_t hash = hash64(texture.file);
  for (auto [known, last] = textures_of_hash_.equal_range(hash); known != last; ++known) {
    if (scene_.textures[known->second].file == texture.file) return known->second;
  }
  const auto index = static_cast<uint32_t>(scene_.textures.size());
  textures_of_hash_.emplace(hash, index);
  scene_.textures.push_back(std::move(texture));
  return index;
}

std::optional<SceneBuilder::Merged> SceneBuilder::merge(std::optional<uint32_t> colour,
                                                        uint32_t opacity) {
  const auto decode = [&](uint32_t texture) {
    return decode_image(scene_.textures[texture].file, scene_.textures[texture].path, log_);
  };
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

void SceneBuilder::add_viewpoint(const std::string& name, const glm::dmat4& transform,
                                 double fov_radians) {
  const glm::dvec3 eye(transform[3]);
  const glm::dvec3 target = eye - glm::normalize(glm::dvec3(transform[2]));
  const double fov = glm::degrees(fov_radians);
  scene_.viewpoints.push_back(
      {decode_text(as_bytes(name)), eye, target, fov > 1 && fov < 179 ? fov : kDefaultFov});
}

void SceneBuilder::report_omissions() {
  const std::string name = source_.string();
  if (!missing_.empty()) {
    if (!options_.allow_missing) {
      throw Error(fmt::format("cannot find {}; give --texture-path DIR, or --allow-missing",
                              listed(missing_)));
    }
    log_.warn(fmt::format("{}: going on without {}", name, listed(missing_)));
  }
  if (!left_out_.empty()) {
    log_.warn(fmt::format("{}: left out {}", name, listed({left_out_.begin(), left_out_.end()})));
  }
}

Scene SceneBuilder::finish() {
  if (options_.up) to_y_up_ = *options_.up == UpAxis::z ? z_up_to_y_up() : glm::dmat4(1);
  for (Instance& instance : scene_.instances) instance.transform = to_y_up_ * instance.transform;
  for (Viewpoint& view : scene_.viewpoints) {
    view.eye = to_y_up_ * glm::dvec4(view.eye, 1);
    view.target = to_y_up_ * glm::dvec4(view.target, 1);
  }
  if (std::erase_if(scene_.viewpoints,
                    [](const Viewpoint& view) { return !camera_fault(view).empty(); }) > 0)
    leave_out("cameras that have no place or direction");
  if (scene_.viewpoints.size() > kMaxViewpoints) {
    leave_out(fmt::format("cameras after the first {}", kMaxViewpoints));
    scene_.viewpoints.resize(kMaxViewpoints);
  }
  tidy(scene_);
  if (scene_.instances.empty()) {
    throw Error(left_out_.empty()
                    ? "has no triangles"
                    : "has no triangles, only " + listed({left_out_.begin(), left_out_.end()}));
  }
  report_omissions();
  for (const TextureSource& texture : scene_.textures) {
    // Decoding says why not.
    if (!looks_like_image(texture.file)) decode_image(texture.file, texture.path, log_);
  }
  return std::move(scene_);
}

}  // namespace ptm
