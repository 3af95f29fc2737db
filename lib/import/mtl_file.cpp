#include "lib/import/mtl_file.h"

#include <algorithm>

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

/// Exporters write every statement that they know, most of them with no effect.
bool is_all(std::string_view text, double plain) {
  for (std::string_view word; !(word = take_word(text)).empty() && word[0] != '#';) {
    if (parse_number(word) != plain) return false;
  }
  return true;
}

bool is_grey(std::string_view text) {
  const std::string_view first = take_word(text);
  return is_all(text, parse_number(first).value_or(0));
}

/// Collects one material's statements, some of which mean something only together.
class MtlMaterial {
 public:
  MtlMaterial(bool is_from_blender, bool as_release_1)
      : is_from_blender_(is_from_blender), as_release_1_(as_release_1) {}

  void read(const std::string& keyword, std::string_view text) {
    if (const std::optional<Slot> slot = slot_of(keyword, text)) {
      read_map(*slot, text);
      if (keyword == "disp" || keyword == "map_disp")
        entry_.left_out.add_minor("displacement, but for its shading");
    } else if (keyword == "map_ka") {
      ambient_map_ = text;
    } else if (!read_factor(keyword, text) && !is_all(text, 0)) {
      const std::string what = "MTL statement " + in_quotes(keyword);
      is_number(take_word(text)) ? entry_.left_out.add_minor(what) : entry_.left_out.add(what);
    }
  }

  /// If there is no `d`.
  [[nodiscard]] std::optional<float> transparency() const {
    return opacity_ ? std::nullopt : transparency_;
  }

  MtlEntry finish(bool tr_is_opacity) && {
    ClassicSurface& surface = entry_.surface;
    const float tr = transparency_.value_or(0);
    entry_.has_inverted_tr = tr_is_opacity && transparency();
    surface.colour.a = opacity_.value_or(entry_.has_inverted_tr ? tr : 1 - tr);
    if (has_highlights_ && illumination_ >= 2) surface.shininess = shininess_;
    if (as_release_1_) return std::move(entry_);
    if (surface.map(Slot::opacity) && surface.colour.a <= 0) surface.colour.a = 1;
    if (surface.colour.a < 1 && refracts_) entry_.left_out.add_minor("MTL statement 'ni'");
    if (const auto& colour = surface.map(Slot::colour); !ambient_map_.empty()) {
      const bool is_same = colour && ambient_map_.find(entry_.images[colour->texture].reference) !=
                                         std::string::npos;
      entry_.left_out.add("MTL statement 'map_ka'", is_same ? 0 : 1);
    }
    return std::move(entry_);
  }

 private:
  [[nodiscard]] std::optional<Slot> slot_of(const std::string& keyword,
                                            std::string_view text) const {
    using enum Slot;
    static const std::map<std::string, Slot> slots = {
        {"map_kd", colour},    {"map_ke", emissive},  {"map_d", opacity},   {"norm", normal},
        {"map_pr", roughness}, {"map_pm", metalness}, {"map_ks", specular}, {"disp", height},
        {"map_disp", height},  {"map_kn", height},    {"map_norm", height}};
    if (keyword == "bump" || keyword == "map_bump") return as_release_1_ ? normal : bump;
    // Blender has put its own maps in these slots.
    if (keyword == "map_ns") return shininess_slot(text, is_from_blender_ ? roughness : gloss);
    if (is_from_blender_ && (keyword == "refl" || keyword == "map_refl")) return metalness;
    const auto found = slots.find(keyword);
    return found == slots.end() ? std::nullopt : std::optional(found->second);
  }

  bool read_factor(const std::string& keyword, std::string_view text) {
    ClassicSurface& surface = entry_.surface;
    if (keyword == "kd") {
      surface.colour = glm::vec4(read_colour(text), 1);
    } else if (keyword == "ke") {
      surface.glow = read_colour(text);
    } else if (keyword == "pm") {
      surface.metallic = read_scalar(text);
    } else if (keyword == "pr") {
      surface.roughness = read_scalar(text);
    } else if (keyword == "d") {
      opacity_ = read_scalar(text);
    } else if (keyword == "tr") {
      transparency_ = read_scalar(text);
    } else {
      return read_lighting(keyword, text);
    }
    return true;
  }

  /// A model is not refused for a bad number in one of these.
  bool read_lighting(const std::string& keyword, std::string_view text) {
    std::string_view rest = text;
    const std::string_view word = take_word(rest);
    const double number = parse_number(word).value_or(NAN);
    if (!(std::abs(number) <= kMaxCoordinate)) return false;
    if (keyword == "ns") shininess_ = static_cast<float>(number);
    if (keyword == "ks") has_highlights_ = !is_all(text, 0);
    if (keyword == "ni") refracts_ = number > 1;
    if (keyword == "illum") illumination_ = number;
    return keyword == "ns" || keyword == "ni" || (keyword == "illum" && number <= 2) ||
           ((keyword == "ka" || keyword == "ks") && is_grey(text)) ||
           (keyword == "tf" && is_all(text, 1));
  }

  void read_map(Slot slot, std::string_view text) {
    TextureUse use{.texture = static_cast<uint32_t>(entry_.images.size())};
    UvTransform& transform = use.transform;
    std::string_view name;
    while (!text.empty()) {
      const std::string_view word = take_word(text);
      // 3ds Max names its maps like "Map #12.png", so a comment starts only after a whole name.
      if (word.starts_with('#') && (has_image_ending(name) || (word == "#" && !name.empty())))
        break;
      const auto* option = std::ranges::find(kMapOptions, word, &MapOption::name);
      if (option == kMapOptions.end()) {
        name = {name.empty() ? word.begin() : name.begin(), word.end()};
      } else {
        apply_option(word, take_arguments(*option, text), use);
      }
    }
    // OBJ's V runs up the image, and ours down.
    transform.offset.y = 1 - transform.scale.y - transform.offset.y;
    entry_.surface.map(slot) = name.empty() ? std::nullopt : std::optional(use);
    entry_.images.push_back({std::string(name)});
  }

  void apply_option(std::string_view option, std::string_view arguments, TextureUse& use) {
    if (option == "-s") {
      use.transform.scale = read_pair(arguments, 1);
    } else if (option == "-o") {
      use.transform.offset = read_pair(arguments, 0);
    } else if (option == "-clamp") {
      if (arguments == "on") use.wrap = {Wrap::clamp, Wrap::clamp};
    } else if (option == "-bm") {
      if (!arguments.empty()) entry_.surface.bump_strength = read_scalar(arguments);
    } else {
      entry_.left_out.add_minor("MTL map option " + in_quotes(option));
    }
  }

  MtlEntry entry_;
  bool is_from_blender_;
  bool as_release_1_;
  std::optional<float> opacity_;
  std::optional<float> transparency_;
  std::optional<float> shininess_;
  bool has_highlights_ = false;
  bool refracts_ = false;
  double illumination_ = 2;
  std::string ambient_map_;
};

}  // namespace

std::map<std::string, MtlEntry> read_mtl(ByteSpan file, const Flattening& flattening) {
  std::map<std::string, MtlMaterial> materials;
  MtlMaterial* material = nullptr;
  bool is_from_blender = false;
  for_each_statement(file, [&](std::string_view keyword, std::string_view text) {
    if (keyword == "#") {
      is_from_blender = is_from_blender || text.starts_with("Blender");
    } else if (folded(keyword) == "newmtl") {
      const MtlMaterial blank(is_from_blender, flattening.as_release_1);
      material = &materials.insert_or_assign(std::string(text), blank).first->second;
    } else if (material != nullptr && !text.empty()) {
      material->read(folded(keyword), text);
    }
  });
  // MeshLab and OpenMVS write `Tr 1` for opaque, and never `Tr 0`.
  const auto has_tr = [&](float value) {
    return std::ranges::any_of(
        materials, [&](const auto& named) { return named.second.transparency() == value; });
  };
  const bool tr_is_opacity = has_tr(1) && !has_tr(0);
  std::map<std::string, MtlEntry> entries;
  for (auto& [name, each] : materials) entries[name] = std::move(each).finish(tr_is_opacity);
  return entries;
}

}  // namespace ptm
