#include "lib/import/threemf_properties.h"

#include <charconv>

#include "lib/base/text.h"
#include "lib/import/parts.h"
#include "lib/import/statements.h"

namespace ptm::threemf {
namespace {

/// #RRGGBB or #RRGGBBAA. SolidWorks writes an alpha of 0 for opaque.
glm::vec4 colour_from(std::string_view text) {
  uint32_t value = 0;
  if ((text.size() != 7 && text.size() != 9) ||
      std::from_chars(text.begin() + 1, text.end(), value, 16).ptr != text.end())
    throw Error(in_quotes(text) + " is not a colour");
  if (text.size() == 7) value <<= 8;
  const uint32_t alpha = value & 0xFF;
  return linear_colour(
      glm::vec4(value >> 24, (value >> 16) & 0xFF, (value >> 8) & 0xFF, alpha > 0 ? alpha : 0xFF) /
      255.0F);
}

Wrap wrap_named(std::optional<std::string_view> style) {
  if (style == "mirror") return Wrap::mirror;
  return style == "clamp" || style == "none" ? Wrap::clamp : Wrap::repeat;
}

std::vector<uint32_t> indices_in(std::string_view text) {
  std::vector<uint32_t> indices;
  for (std::string_view word; !(word = take_word(text)).empty();)
    indices.push_back(point_index(read_number(word)));
  return indices;
}

}  // namespace

uint32_t Properties::add(ClassicMaterial material) {
  palette_.materials.push_back(std::move(material));
  return within_limit(palette_.materials.size(), kMaxMaterials, "materials") - 1;
}

void Properties::add(const Look& look) {
  if (group_ == nullptr) throw Error("a property is outside any group");
  group_->push_back(look);
}

bool Properties::read(XmlTag& tag) {
  constexpr auto kGroups = std::to_array<std::string_view>(
      {"basematerials", "colorgroup", "texture2dgroup", "multiproperties", "compositematerials"});
  if (std::ranges::count(kGroups, tag.name) > 0) {
    group_ = &groups_[tag.index("id")];
    layers_ = indices_in(tag.take("pids").value_or(""));
    if (tag.name != "texture2dgroup") return true;
    const auto texture = material_of_texture_.find(tag.index("texid"));
    if (texture == material_of_texture_.end()) throw Error("a texture2dgroup has no such texture");
    group_material_ = texture->second;
  } else if (tag.name == "base") {
    add(Look{add(
        ClassicMaterial{std::string(tag.take("name").value_or("")),
                        {.colour = colour_from(tag.take("displaycolor").value_or("#CCCCCC"))}})});
  } else if (tag.name == "color") {
    // Alpha counts only between layers.
    add(Look{kForColours, {glm::vec3(colour_from(tag.take("color").value_or(""))), 1}});
  } else if (tag.name == "tex2coord") {
    add(Look{.material = group_material_, .uv = {tag.number("u"), 1 - tag.number("v")}});
  } else if (tag.name == "texture2d") {
    read_texture(tag);
  } else if (tag.name == "multi") {
    read_layers(tag);
  } else if (tag.name == "composite") {
    add(Look());
  } else {
    return false;
  }
  return true;
}

void Properties::read_texture(XmlTag& tag) {
  const std::string path(tag.take("path").value_or(""));
  const auto [image, is_new] = palette_.image_of_path.try_emplace(path, palette_.images.size());
  if (is_new) {
    std::optional<Bytes> file = archive_.read(path);
    if (!file || file->empty()) throw Error("the package has no " + in_quotes(path));
    palette_.images.push_back({fs::path(path).filename(), std::move(*file)});
  }
  tag.take("contenttype");
  ClassicMaterial material;
  material.surface.map(Slot::colour) = {
      .texture = image->second,
      .wrap = {wrap_named(tag.take("tilestyleu")), wrap_named(tag.take("tilestylev"))},
      .nearest = tag.take("filter") == "nearest"};
  material_of_texture_[tag.index("id")] = add(material);
}

/// Only the top one shows.
void Properties::read_layers(XmlTag& tag) {
  std::vector<uint32_t> indices = indices_in(tag.take("pindices").value_or(""));
  indices.resize(layers_.size());
  if (layers_.size() > 1) left_out_.add("the lower layers of multiproperties");
  add(layers_.empty() ? Look() : look(layers_.back(), indices.back()));
}

Look Properties::look(uint32_t group, uint32_t index) const {
  if (group == kNoGroup) return {};
  const auto found = groups_.find(group);
  if (found != groups_.end() && index < found->second.size()) return found->second[index];
  left_out_.add("properties that are not defined");
  return {};
}

}  // namespace ptm::threemf
