// Assimp reads OBJ coordinates as floats, drops texture options, and takes a bad number for zero.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <glm/ext/matrix_transform.hpp>
#include <unordered_map>

#include "formats/common/hash.h"
#include "formats/gltf/writer.h"
#include "lib/base/text.h"
#include "lib/geometry/placement.h"
#include "lib/import/mtl.h"
#include "lib/import/readers.h"
#include "lib/import/statements.h"
#include "lib/import/tidy.h"
#include "lib/import/triangulate.h"

namespace ptm {
namespace {

constexpr glm::vec3 kNoColour(-1);

/// Counted from 1; 0 where the corner has none.
struct Corner {
  uint32_t position = 0;
  uint32_t uv = 0;
  uint32_t normal = 0;

  bool operator==(const Corner&) const = default;
};

struct CornerHash {
  size_t operator()(const Corner& corner) const { return hash64(bytes_of(corner)); }
};

/// Those of the last `o` and `g` statements.
using Names = std::pair<std::string, std::string>;

/// The faces of one material that have the same names and attributes.
struct Group {
  Names names;
  std::string material;
  Attributes attributes;
  std::vector<Corner> corners;
  std::vector<uint32_t> face_sizes;
};

uint32_t read_index(std::string_view digits, size_t count_so_far) {
  if (digits.empty()) return 0;
  int64_t index = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), index);
  if (error != std::errc() || end != digits.end()) {
    throw Error(fmt::format("'{}' is not an index", digits.substr(0, 40)));
  }
  // Cinema 4D writes 0 for none.
  if (index == 0) return 0;
  if (index < 0) index += static_cast<int64_t>(count_so_far) + 1;
  if (index < 1 || index > UINT32_MAX) throw Error(fmt::format("index {} is out of range", digits));
  return static_cast<uint32_t>(index);
}

template <class T>
const T& item(const std::vector<T>& items, uint32_t index, std::string_view kind) {
  if (index == 0 || index > items.size()) {
    throw Error(fmt::format("index {} is out of range for {} {}", index, items.size(), kind));
  }
  return items[index - 1];
}

class ObjReader {
 public:
  /// For a whole model, faces are grouped by their names too.
  ObjReader(ByteSpan file, SceneBuilder& builder, bool keeps_names)
      : builder_(builder), library_(builder), keeps_names_(keeps_names) {
    for_each_statement(
        file, [&](std::string_view keyword, std::string_view text) { read(keyword, text); });
    if (ends_in_short_face_) throw_truncated("its last face has fewer than three corners");
  }

  void add_to_scene() {
    for (const Group* group : order_) {
      for (Mesh& mesh : library_.dress(mesh_of(*group), group->material)) {
        builder_.add_instance(builder_.add_mesh(std::move(mesh)),
                              glm::translate(glm::dmat4(1), shared_origin()));
      }
    }
  }

  /// With a node for each object, and within that one for each of its groups.
  gltf::Document document() {
    gltf::Document document = gltf::empty_document();
    Json& root = document.json;
    std::map<Names, uint32_t> nodes;
    turn_ = builder_.take_turn();
    for (const Group* group : order_) {
      const uint32_t node = node_for(group->names, nodes, root);
      if (!root["nodes"][node].contains("mesh"))
        root["nodes"][node]["mesh"] = gltf::append(root, "meshes", Json::object());
      for (Mesh& mesh : library_.dress(mesh_of(*group), group->material)) {
        mend(mesh);
        if (turn_ != glm::dmat4(1)) mesh = transformed(mesh, turn_);
        Json primitive = gltf::add_primitive(document, mesh);
        root["meshes"][root["nodes"][node]["mesh"].get<size_t>()]["primitives"].push_back(
            std::move(primitive));
      }
    }
    return document;
  }

 private:
  uint32_t node_for(const Names& names, std::map<Names, uint32_t>& nodes, Json& root) const {
    if (const auto known = nodes.find(names); known != nodes.end()) return known->second;
    const auto& [object, group] = names;
    Json node = Json::object();
    if (names != Names()) node["name"] = group.empty() ? object : group;
    if (object.empty() || group.empty()) {
      const glm::dvec3 origin = glm::dmat3(turn_) * shared_origin();
      gltf::add_root(root, gltf::placed(node, glm::translate(glm::dmat4(1), origin)));
    } else {
      const uint32_t parent = node_for({object, ""}, nodes, root);
      const uint32_t index = gltf::append(root, "nodes", node);
      root["nodes"][parent]["children"].push_back(index);
    }
    return nodes[names] = static_cast<uint32_t>(root["nodes"].size() - 1);
  }

  void read_name(std::string_view keyword, std::string_view text) {
    if (!keeps_names_) {
      builder_.left_out().add_minor("names", text.empty() ? 0 : 1);
      return;
    }
    names_ = keyword == "o" ? Names(text, "") : Names(names_.first, text);
    group_ = nullptr;
  }

  void read(std::string_view keyword, std::string_view text) {
    if (keyword == "v") {
      read_position(text);
    } else if (keyword == "vt") {
      std::array<double, 3> uv{};
      read_numbers(text, 1, uv);
      uvs_.emplace_back(uv[0], 1 - uv[1]);
      if (uv[2] != 0) builder_.left_out().add_minor("third texture coordinates");
    } else if (keyword == "vn") {
      read_normal(text);
    } else if (keyword == "f") {
      read_face(text);
    } else if (keyword == "usemtl") {
      material_ = text;
      group_ = nullptr;
    } else if (keyword == "o" || keyword == "g") {
      read_name(keyword, text);
    } else if (keyword == "mtllib") {
      library_.load(text);
    } else if (keyword == "#") {
      read_comment(text);
    } else {
      account_for(keyword, text);
    }
  }

  void account_for(std::string_view keyword, std::string_view text) {
    constexpr auto kOfFreeForms =
        std::to_array<std::string_view>({"vp", "cstype", "deg", "bmat", "step", "curv2", "parm",
                                         "trim", "hole", "scrv", "sp", "end"});
    LeftOut& left_out = builder_.left_out();
    if (keyword == "l" || keyword == "p") {
      left_out.add(keyword == "l" ? "lines" : "points");
    } else if (keyword == "curv" || keyword == "surf") {
      left_out.add("free-form curves and surfaces");
    } else if (keyword == "s") {
      // Normals say the same.
      left_out.add_minor("smoothing groups",
                         normals_.empty() && text != "off" && text != "0" ? 1 : 0);
    } else if (std::ranges::count(kOfFreeForms, keyword) == 0) {
      left_out.add("OBJ statement " + in_quotes(keyword));
    }
  }

  /// ZBrush has its vertex colours in comments, each as a mask, red, green and blue in hexadecimal.
  void read_comment(std::string_view text) {
    constexpr size_t kDigits = 8;
    if (!text.starts_with("MRGB ")) return account_for_comment(text, builder_.left_out());
    take_word(text);
    for (text = trimmed(text); !text.empty(); text.remove_prefix(kDigits)) {
      uint32_t mrgb = 0;
      const std::string_view digits = text.substr(0, kDigits);
      if (digits.size() < kDigits ||
          std::from_chars(digits.begin(), digits.end(), mrgb, 16).ptr != digits.end())
        return builder_.left_out().add("damaged #MRGB colours");
      colors_.resize(std::max(colors_.size(), painted_ + 1));
      colors_[painted_++] = glm::vec3((mrgb >> 16) & 0xFF, (mrgb >> 8) & 0xFF, mrgb & 0xFF);
      color_range_ = 255;
    }
  }

  void read_position(std::string_view text) {
    std::array<double, 7> numbers{};
    const size_t count = read_numbers(text, 3, numbers);
    positions_.emplace_back(numbers[0], numbers[1], numbers[2]);
    if (count < 6) return;
    colors_.resize(std::max(colors_.size(), positions_.size()), kNoColour);
    colors_[positions_.size() - 1] = {numbers[3], numbers[4], numbers[5]};
    if (std::max({numbers[3], numbers[4], numbers[5]}) > 2) color_range_ = 255;
    if (count == 7 && numbers[6] != 1 && numbers[6] != 255)
      builder_.left_out().add("the alpha of vertex colours");
  }

  /// Exporters write NaN for one that they could not work out; it is mended later.
  void read_normal(std::string_view text) {
    glm::vec3& normal = normals_.emplace_back();
    for (int c = 0; c < 3; ++c) {
      const std::string_view word = take_word(text);
      if (word.empty()) throw Error("expected 3 numbers; is the file cut short?");
      normal[c] = static_cast<float>(read_number(word));
    }
  }

  void read_face(std::string_view text) {
    face_.clear();
    for (std::string_view word; !(word = take_word(text)).empty() && word[0] != '#';) {
      const auto take_index = [&](size_t count_so_far) {
        const std::string_view digits = word.substr(0, word.find('/'));
        word.remove_prefix(std::min(word.size(), digits.size() + 1));
        return read_index(digits, count_so_far);
      };
      face_.push_back(
          {take_index(positions_.size()), take_index(uvs_.size()), take_index(normals_.size())});
    }
    ends_in_short_face_ = face_.size() < 3;
    if (ends_in_short_face_) {
      builder_.left_out().add("faces of fewer than three corners");
      return;
    }
    const Attributes attributes{
        .normals = std::ranges::all_of(face_, [](const Corner& c) { return c.normal != 0; }),
        .uv_sets = std::ranges::all_of(face_, [](const Corner& c) { return c.uv != 0; })
                       ? uint8_t{1}
                       : uint8_t{0}};
    if (attributes.uv_sets == 0 && std::ranges::any_of(face_, &Corner::uv))
      builder_.left_out().add("texture coordinates of only some of a face's corners");
    if (group_ == nullptr || group_->attributes != attributes) {
      const auto [entry, added] = groups_.try_emplace({names_, material_, attributes},
                                                      Group{names_, material_, attributes});
      group_ = &entry->second;
      if (added) order_.push_back(group_);
    }
    group_->corners.insert(group_->corners.end(), face_.begin(), face_.end());
    group_->face_sizes.push_back(static_cast<uint32_t>(face_.size()));
  }

  /// Map coordinates need one to fit floats. All groups share it, so that they round alike.
  [[nodiscard]] glm::dvec3 shared_origin() const {
    constexpr double kFar = 4096;
    const glm::dvec3 first = item(positions_, order_[0]->corners[0].position, "positions");
    return glm::length(first) > kFar ? glm::round(first) : glm::dvec3(0);
  }

  [[nodiscard]] Vertex vertex_of(const Corner& corner, const Attributes& has,
                                 const glm::dvec3& origin) const {
    Vertex vertex{.position = item(positions_, corner.position, "positions") - origin};
    if (has.normals) vertex.normal = item(normals_, corner.normal, "normals");
    if (has.uv_sets > 0) vertex.uv[0] = item(uvs_, corner.uv, "texture coordinates");
    if (corner.position > colors_.size() || colors_[corner.position - 1] == kNoColour)
      return vertex;
    for (int c = 0; c < 3; ++c)
      vertex.color[c] = linear_from_srgb(colors_[corner.position - 1][c] / color_range_);
    return vertex;
  }

  [[nodiscard]] Mesh mesh_of(const Group& group) const {
    const glm::dvec3 origin = shared_origin();
    Mesh mesh{.attributes = group.attributes};
    mesh.attributes.colors = !colors_.empty();
    std::unordered_map<Corner, uint32_t, CornerHash> vertex_of_corner(group.face_sizes.size());
    std::vector<uint32_t> polygon;
    auto corner = group.corners.begin();
    for (const uint32_t size : group.face_sizes) {
      polygon.clear();
      for (; polygon.size() < size; ++corner) {
        const auto [entry, added] = vertex_of_corner.try_emplace(*corner, mesh.vertices.size());
        if (added) mesh.vertices.push_back(vertex_of(*corner, mesh.attributes, origin));
        polygon.push_back(entry->second);
      }
      triangulate(polygon, mesh);
    }
    return mesh;
  }

  SceneBuilder& builder_;
  MaterialLibrary library_;
  glm::dmat4 turn_{1};
  bool keeps_names_;
  Names names_;
  std::vector<glm::dvec3> positions_;
  std::vector<glm::vec3> colors_;
  float color_range_ = 1;
  size_t painted_ = 0;  ///< Vertices that have had their colours from comments.
  std::vector<glm::vec2> uvs_;
  std::vector<glm::vec3> normals_;
  std::string material_;
  std::vector<Corner> face_;
  std::map<std::tuple<Names, std::string, Attributes>, Group> groups_;
  std::vector<const Group*> order_;
  Group* group_ = nullptr;
  bool ends_in_short_face_ = false;
};

}  // namespace

void read_obj(ByteSpan file, SceneBuilder& builder) {
  ObjReader(file, builder, false).add_to_scene();
}

Model read_obj_model(ByteSpan file, SceneBuilder& builder) {
  return builder.finish_with_materials(ObjReader(file, builder, true).document());
}

}  // namespace ptm
