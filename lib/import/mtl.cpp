#include "lib/import/mtl.h"

#include <fmt/core.h>

#include <algorithm>

#include "lib/base/files.h"
#include "lib/base/text.h"
#include "lib/image/read.h"
#include "lib/import/statements.h"

namespace ptm {
namespace {

struct MapOption {
  std::string_view name;
  size_t words;  ///< At most.
  bool numeric;
};

constexpr std::array<MapOption, 13> kMapOptions = {{
    {"-s", 3, true},
    {"-o", 3, true},
    {"-t", 3, true},
    {"-mm", 2, true},
    {"-bm", 1, true},
    {"-boost", 1, true},
    {"-texres", 1, true},
    {"-clamp", 1, false},
    {"-blendu", 1, false},
    {"-blendv", 1, false},
    {"-cc", 1, false},
    {"-imfchan", 1, false},
    {"-type", 1, false},
}};

bool is_number(std::string_view word) {
  return !word.empty() && word.find_first_not_of("+-0123456789.,eE") == std::string_view::npos;
}

/// Takes the option's words off `text`, and returns them.
std::string_view take_arguments(const MapOption& option, std::string_view& text) {
  const std::string_view all = text;
  for (size_t i = 0; i < option.words; ++i) {
    std::string_view ahead = text;
    if (const std::string_view word = take_word(ahead); option.numeric && !is_number(word)) break;
    text = ahead;
  }
  return trimmed({all.begin(), text.begin()});
}

glm::vec2 read_pair(std::string_view text, double fallback) {
  std::array<double, 2> numbers = {fallback, fallback};
  read_numbers(text, 1, numbers);
  return {numbers[0], numbers[1]};
}

float read_scalar(std::string_view text) {
  if (text.starts_with("-halo")) take_word(text);
  std::array<double, 1> number{};
  read_numbers(text, 1, number);
  return static_cast<float>(number[0]);
}

glm::vec3 read_colour(std::string_view text) {
  if (text.starts_with("spectral")) return glm::vec3(1);
  if (text.starts_with("xyz")) take_word(text);
  std::array<double, 3> rgb{};
  if (read_numbers(text, 1, rgb) < 3) return glm::vec3(static_cast<float>(rgb[0]));
  return {rgb[0], rgb[1], rgb[2]};
}

}  // namespace

MaterialLibrary::Map MaterialLibrary::read_map(std::string_view text) {
  Map map;
  UvTransform& transform = map.use.transform;
  std::string_view name;
  while (!text.empty()) {
    const std::string_view word = take_word(text);
    // 3ds Max names its maps like "Map #12.png", so a comment starts only after a whole name.
    if (word.starts_with('#') && (has_image_ending(name) || (word == "#" && !name.empty()))) break;
    const auto* option = std::ranges::find(kMapOptions, word, &MapOption::name);
    if (option == kMapOptions.end()) {
      name = {name.empty() ? word.begin() : name.begin(), word.end()};
      continue;
    }
    const std::string_view arguments = take_arguments(*option, text);
    if (word == "-s") transform.scale = read_pair(arguments, 1);
    if (word == "-o") transform.offset = read_pair(arguments, 0);
    if (word == "-clamp" && arguments == "on") map.use.wrap = {Wrap::clamp, Wrap::clamp};
  }
  // OBJ's V runs up the image, and ours down.
  transform.offset.y = 1 - transform.scale.y - transform.offset.y;
  map.file = name;
  return map;
}

void MaterialLibrary::read_statement(const std::string& keyword, std::string_view text,
                                     Entry& entry) {
  Material& material = entry.material;
  if (keyword == "kd") material.base_color = glm::vec4(read_colour(text), 1);
  if (keyword == "ke") material.emissive = read_colour(text);
  if (keyword == "pm") material.metallic = read_scalar(text);
  if (keyword == "pr") material.roughness = read_scalar(text);
  if (keyword == "d") entry.opacity = read_scalar(text);
  if (keyword == "tr") entry.transparency = read_scalar(text);
  if (keyword == "map_kd") entry.maps[TextureRole::base_color] = read_map(text);
  if (keyword == "map_ke") entry.maps[TextureRole::emissive] = read_map(text);
  if (keyword == "map_d") entry.opacity_map = read_map(text);
  // Exporters have put normal maps under all three names.
  if (keyword == "norm" || keyword == "map_bump" || keyword == "bump") {
    entry.maps[TextureRole::normal] = read_map(text);
  }
}

void MaterialLibrary::load(std::string_view names) {
  // Several names, if each word is one; otherwise one name with spaces in it.
  std::vector<std::string_view> words;
  for (std::string_view rest = names; !trimmed(rest).empty();) words.push_back(take_word(rest));
  if (!std::ranges::all_of(words,
                           [](std::string_view word) { return ending_of(word) == ".mtl"; })) {
    words = {names};
  }
  for (const std::string_view word : words) load_file(word);
}

void MaterialLibrary::load_file(std::string_view reference) {
  const std::optional<fs::path> path = builder_.locate(reference, builder_.source().parent_path());
  if (!path || !loaded_.insert(*path).second) return;
  about(*path, [&] {
    Entry* entry = nullptr;
    for_each_statement(read_file(*path), [&](std::string_view keyword, std::string_view text) {
      if (keyword == "newmtl") {
        entry = &(entries_[std::string(text)] = {.folder = path->parent_path()});
      } else if (entry != nullptr && !text.empty()) {
        read_statement(folded(keyword), text, *entry);
      }
    });
  });
}

uint32_t MaterialLibrary::use(const std::string& name) {
  Entry entry{.material = {.base_color = {0.8F, 0.8F, 0.8F, 1}}};
  if (entries_.contains(name)) {
    entry = entries_[name];
  } else if (!name.empty() && !loaded_.empty()) {
    builder_.log().warn(fmt::format("{}: material '{}' is not defined, and is plain grey",
                                    builder_.source().string(), name));
  }
  Material& material = entry.material;
  material.name = name;
  material.double_sided = true;
  const auto resolved = [&](Map map, TextureRole role) -> std::optional<TextureUse> {
    const auto texture =
        map.file.empty() ? std::nullopt : builder_.texture_from_file(map.file, entry.folder, role);
    if (!texture) return std::nullopt;
    map.use.texture = *texture;
    return map.use;
  };
  for (const auto& [role, map] : entry.maps) material.texture(role) = resolved(map, role);
  // A black factor beside a map is an exporter's way of saying that the map is all there is.
  if (material.texture(TextureRole::base_color) && glm::vec3(material.base_color) == glm::vec3(0)) {
    material.base_color = glm::vec4(1);
  }
  if (material.texture(TextureRole::emissive) && material.emissive == glm::vec3(0)) {
    material.emissive = glm::vec3(1);
  }
  material.base_color.a = entry.opacity.value_or(1 - entry.transparency.value_or(0));
  if (material.base_color.a < 1) material.alpha_mode = AlphaMode::blend;
  if (entry.opacity_map) {
    if (const auto opacity = resolved(*entry.opacity_map, TextureRole::occlusion)) {
      builder_.apply_opacity_map(material, *opacity);
    }
  }
  return builder_.add_material(std::move(material));
}

}  // namespace ptm
