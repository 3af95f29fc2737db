// Assimp reads OBJ coordinates as floats, drops texture options, and takes a bad number for zero.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <glm/ext/matrix_transform.hpp>
#include <unordered_map>

#include "formats/common/hash.h"
#include "lib/base/text.h"
#include "lib/import/mtl.h"
#include "lib/import/readers.h"
#include "lib/import/statements.h"
#include "lib/import/triangulate.h"

namespace ptm {
namespace {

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

/// The faces of one material that have the same attributes.
struct Group {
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
  explicit ObjReader(SceneBuilder& builder) : builder_(builder), library_(builder) {}

  void read(std::string_view keyword, std::string_view text) {
    if (keyword == "v") {
      read_position(text);
    } else if (keyword == "vt") {
      std::array<double, 2> uv{};
      read_numbers(text, 1, uv);
      uvs_.emplace_back(uv[0], 1 - uv[1]);
    } else if (keyword == "vn") {
      std::array<double, 3> normal{};
      read_numbers(text, 3, normal);
      normals_.emplace_back(normal[0], normal[1], normal[2]);
    } else if (keyword == "f") {
      read_face(text);
    } else if (keyword == "usemtl") {
      material_ = text;
      group_ = nullptr;
    } else if (keyword == "mtllib") {
      library_.load(text);
    } else if (keyword == "l" || keyword == "p") {
      builder_.leave_out(keyword == "l" ? "lines" : "points");
    } else if (keyword == "curv" || keyword == "surf") {
      builder_.leave_out("free-form curves and surfaces");
    }
  }

  void finish() {
    if (ends_in_short_face_) throw_truncated("its last face has fewer than three corners");
    std::map<std::string, uint32_t> materials;
    for (const Group* group : order_) {
      if (!materials.contains(group->material))
        materials[group->material] = library_.use(group->material);
      const glm::dvec3 origin = shared_origin();
      builder_.add_instance(builder_.add_mesh(mesh_of(*group, materials[group->material], origin)),
                            glm::translate(glm::dmat4(1), origin));
    }
  }

 private:
  void read_position(std::string_view text) {
    std::array<double, 7> numbers{};
    const size_t count = read_numbers(text, 3, numbers);
    positions_.emplace_back(numbers[0], numbers[1], numbers[2]);
    if (count < 6) return;
    colors_.resize(positions_.size(), glm::vec3(1));
    colors_.back() = {numbers[3], numbers[4], numbers[5]};
    if (std::max({numbers[3], numbers[4], numbers[5]}) > 2) color_range_ = 255;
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
      builder_.leave_out("faces of fewer than three corners");
      return;
    }
    const Attributes attributes{
        .normals = std::ranges::all_of(face_, [](const Corner& c) { return c.normal != 0; }),
        .uv_sets = std::ranges::all_of(face_, [](const Corner& c) { return c.uv != 0; })
                       ? uint8_t{1}
                       : uint8_t{0}};
    if (group_ == nullptr || group_->attributes != attributes) {
      const auto [entry, added] =
          groups_.try_emplace({material_, attributes}, Group{material_, attributes});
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
    for (int c = 0; c < 3 && corner.position <= colors_.size(); ++c) {
      vertex.color[c] = linear_from_srgb(colors_[corner.position - 1][c] / color_range_);
    }
    return vertex;
  }

  [[nodiscard]] Mesh mesh_of(const Group& group, uint32_t material,
                             const glm::dvec3& origin) const {
    Mesh mesh{material, group.attributes};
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
  std::vector<glm::dvec3> positions_;
  std::vector<glm::vec3> colors_;
  float color_range_ = 1;
  std::vector<glm::vec2> uvs_;
  std::vector<glm::vec3> normals_;
  std::string material_;
  std::vector<Corner> face_;
  std::map<std::pair<std::string, Attributes>, Group> groups_;
  std::vector<const Group*> order_;
  Group* group_ = nullptr;
  bool ends_in_short_face_ = false;
};

}  // namespace

void read_obj(ByteSpan file, SceneBuilder& builder) {
  ObjReader reader(builder);
  for_each_statement(
      file, [&](std::string_view keyword, std::string_view text) { reader.read(keyword, text); });
  reader.finish();
}

}  // namespace ptm
