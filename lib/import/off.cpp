#include "lib/base/text.h"
#include "lib/import/classic_material.h"
#include "lib/import/readers.h"
#include "lib/import/statements.h"

namespace ptm {
namespace {

class OffReader {
 public:
  OffReader(ByteSpan file, SceneBuilder& builder) : builder_(builder) {
    for_each_statement(file, [&](std::string_view first, std::string_view rest) {
      if (first == "#") return account_for_comment(rest, builder_.left_out());
      if (const size_t at = first.find("OFF"); !counts_ && at != std::string_view::npos) {
        read_kind(first.substr(0, at), rest);
        // ModelNet's files have the counts right after it.
        first.remove_prefix(at + 3);
      }
      numbers_.clear();
      if (!first.empty()) numbers_.push_back(read_number(first));
      for (std::string_view word; !(word = take_word(rest)).empty() && word[0] != '#';)
        numbers_.push_back(read_number(word));
      if (!numbers_.empty()) read_line(numbers_);
    });
    if (!counts_ || positions_.size() < counts_->x || faces_ < counts_->y)
      throw_truncated("the OFF holds less than its header says");
  }

  Parts run() && {
    Parts parts{origin_, std::move(polygons_).meshes(builder_.left_out())};
    for (Mesh& mesh : parts.meshes) {
      mesh.attributes = attributes_;
      mesh.attributes.colors = attributes_.colors || has_face_colours_;
      ClassicMaterial material{"DefaultMaterial"};
      if (!mesh.attributes.colors) material.surface.colour = {0.6F, 0.6F, 0.6F, 1};
      material.surface.blends = std::ranges::any_of(
          mesh.vertices, [](const Vertex& vertex) { return vertex.color.a < 1; });
      mesh.material = add_classic(material, {}, {}, builder_);
    }
    return parts;
  }

 private:
  void read_kind(std::string_view prefix, std::string_view rest) {
    if (prefix.find_first_of("4n") != std::string_view::npos || rest.starts_with("BINARY"))
      throw_unsupported("an OFF that is binary, or not of three dimensions; convert it to PLY");
    attributes_ = {prefix.find('N') != std::string_view::npos,
                   prefix.starts_with("ST") ? uint8_t{1} : uint8_t{0},
                   prefix.find('C') != std::string_view::npos};
  }

  /// Bytes, or fractions.
  std::optional<glm::vec4> colour_of(std::span<const double> numbers) {
    if (numbers.size() < 3) {
      builder_.left_out().add("colours by a map", numbers.empty() ? 0 : 1);
      return std::nullopt;
    }
    const double range = std::ranges::max(numbers) > 1 ? UINT8_MAX : 1;
    const double alpha = numbers.size() > 3 && numbers[3] > 0 ? numbers[3] : range;
    return linear_colour(glm::dvec4(numbers[0], numbers[1], numbers[2], alpha) / range);
  }

  void read_line(std::span<const double> numbers) {
    if (!counts_) {
      if (numbers.size() < 2) throw Error("expected the numbers of vertices and faces");
      counts_ = {point_index(numbers[0]), point_index(numbers[1])};
    } else if (positions_.size() < counts_->x) {
      read_vertex(numbers);
    } else if (faces_ < counts_->y) {
      if (faces_++ == 0) origin_ = set_positions(positions_, polygons_.points());
      read_face(numbers);
    } else {
      builder_.left_out().add("lines after the last face");
    }
  }

  void read_vertex(std::span<const double> numbers) {
    const size_t before = attributes_.normals ? 6 : 3;
    const size_t after = size_t{2} * attributes_.uv_sets;
    if (numbers.size() < before + after) throw Error("a vertex has too few numbers");
    positions_.emplace_back(numbers[0], numbers[1], numbers[2]);
    Vertex& point = polygons_.points().emplace_back();
    if (attributes_.normals) point.normal = {numbers[3], numbers[4], numbers[5]};
    if (after > 0) point.uv[0] = {numbers.last(2)[0], 1 - numbers.back()};
    if (const auto colour = colour_of(numbers.subspan(before, numbers.size() - before - after))) {
      point.color = *colour;
      attributes_.colors = true;
    }
  }

  void read_face(std::span<const double> numbers) {
    const size_t size = point_index(numbers[0]);
    if (size >= numbers.size()) throw Error("a face has too few numbers; is the file cut short?");
    std::vector<uint32_t> corners(size);
    std::ranges::transform(numbers.subspan(1, size), corners.begin(), point_index);
    const std::optional<glm::vec4> colour = colour_of(numbers.subspan(1 + size));
    has_face_colours_ = has_face_colours_ || colour;
    if (colour && attributes_.colors) builder_.left_out().add("face colours beside vertex colours");
    const auto dress = [&](Vertex& vertex, size_t /*corner*/) {
      if (!attributes_.colors) vertex.color = colour.value_or(glm::vec4(1));
    };
    polygons_.add(0, corners, dress, builder_.left_out());
  }

  SceneBuilder& builder_;
  Attributes attributes_;
  bool has_face_colours_ = false;
  std::optional<glm::uvec2> counts_;  ///< Of vertices and of faces.
  size_t faces_ = 0;
  std::vector<double> numbers_;
  std::vector<glm::dvec3> positions_;
  glm::dvec3 origin_{0};
  Polygons polygons_;
};

}  // namespace

Parts read_off(ByteSpan file, SceneBuilder& builder) { return OffReader(file, builder).run(); }

}  // namespace ptm
