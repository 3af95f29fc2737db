#include "lib/import/mtl.h"

#include <fmt/core.h>

#include <algorithm>

#include "lib/base/files.h"
#include "lib/base/text.h"

namespace ptm {

void MaterialLibrary::load(std::string_view names) {
  names_a_file_ = true;
  // Several names, if each word is one; otherwise one name with spaces in it.
  std::vector<std::string_view> words;
  for (std::string_view rest = names; !trimmed(rest).empty();) words.push_back(take_word(rest));
  if (!std::ranges::all_of(words,
                           [](std::string_view word) { return ending_of(word) == ".mtl"; })) {
    words = {names};
  }
  for (const std::string_view word : words) {
    if (const auto path = builder_.locate(word, builder_.source().parent_path())) load_file(*path);
  }
}

void MaterialLibrary::load_file(const fs::path& path) {
  if (!loaded_.insert(path).second) return;
  for (auto& [name, entry] :
       about(path, [&] { return read_mtl(read_file(path), builder_.options().flattening); }))
    entries_[name] = {std::move(entry), path.parent_path()};
}

const MaterialLibrary::Entry& MaterialLibrary::entry_for(const std::string& name,
                                                         bool has_colours) {
  const bool as_release_1 = builder_.options().flattening.as_release_1;
  if (!name.empty() && !std::exchange(names_a_file_, true) && !as_release_1) {
    // Some exporters write the file and forget to name it.
    const fs::path beside = fs::path(builder_.source()).replace_extension(".mtl");
    builder_.note_opened(beside);
    if (is_file(beside)) load_file(beside);
  }
  const auto [entry, is_new] = entries_.try_emplace(name);
  if (!is_new) return entry->second;
  if (!has_colours || as_release_1) entry->second.mtl.surface.colour = {0.8F, 0.8F, 0.8F, 1};
  builder_.left_out().add_minor("materials that are not defined", name.empty() ? 0 : 1);
  if (!name.empty() && !loaded_.empty()) {
    builder_.log().warn(fmt::format("{}: material '{}' is not defined, and is plain",
                                    builder_.source().string(), name));
  }
  return entry->second;
}

/// None unless the material has tiles. A name with 1001 in it counts only if the others are there.
std::map<UdimTile, std::vector<Triangle>> MaterialLibrary::tiles_of(const Mesh& mesh,
                                                                    const Entry& entry) {
  const auto tiled = std::ranges::find_if(entry.mtl.images, [](const ClassicImage& image) {
    return udim_name(image.reference, {}).has_value();
  });
  if (tiled == entry.mtl.images.end()) return {};
  std::map<UdimTile, std::vector<Triangle>> tiles = udim_tiles(mesh);
  const auto is_there = [&](const auto& tile) {
    return builder_.locate_if_there(*udim_name(tiled->reference, tile.first), entry.folder)
        .has_value();
  };
  if (!has_udim_token(tiled->reference) && !std::ranges::all_of(tiles, is_there)) tiles.clear();
  return tiles;
}

uint32_t MaterialLibrary::number_of(const std::string& name, const Entry& entry,
                                    std::optional<UdimTile> tile, bool has_colours) {
  const auto [known, is_new] = numbers_.try_emplace({name, tile});
  if (!is_new) return known->second;
  MtlEntry mtl = entry.mtl;
  builder_.left_out().add(mtl.left_out);
  if (mtl.has_inverted_tr && !std::exchange(has_warned_of_tr_, true))
    builder_.log().warn(builder_.source().string() +
                        ": took 'Tr 1' for opaque, as MeshLab means it");
  // What MeshLab writes where there is no colour.
  constexpr float kPlaceholder = 0.752941F;
  if (has_colours && glm::vec3(mtl.surface.colour) == glm::vec3(kPlaceholder))
    mtl.surface.colour = {1, 1, 1, mtl.surface.colour.a};
  for (ClassicImage& image : mtl.images) {
    if (tile) image.reference = udim_name(image.reference, *tile).value_or(image.reference);
  }
  return known->second = add_classic({name, mtl.surface}, mtl.images, entry.folder, builder_);
}

std::vector<Mesh> MaterialLibrary::dress(Mesh mesh, const std::string& name) {
  const bool has_colours = mesh.attributes.colors;
  const Entry& entry = entry_for(name, has_colours);
  std::vector<Mesh> parts;
  for (const auto& [tile, triangles] : tiles_of(mesh, entry)) {
    parts.push_back(submesh(mesh, triangles));
    parts.back().material = number_of(name, entry, tile, has_colours);
  }
  if (parts.empty()) {
    mesh.material = number_of(name, entry, std::nullopt, has_colours);
    parts.push_back(std::move(mesh));
  }
  return parts;
}

}  // namespace ptm
