#include <fmt/core.h>

#include "lib/base/text.h"
#include "lib/import/classic_material.h"
#include "lib/import/ply_rows.h"
#include "lib/import/readers.h"
#include "lib/import/statements.h"

namespace ptm {
namespace {

using ply::Element;
using ply::Row;

/// Where a row has the parts of a vector.
template <size_t Size>
struct Columns {
  /// It has all of them or none.
  Columns(Element& element,
          const std::array<std::initializer_list<std::string_view>, Size>& names) {
    Element trial = element;
    for (size_t i = 0; i < Size; ++i) {
      const std::optional<size_t> place = trial.take(names[i]);
      if (!place) return;
      places[i] = *place;
    }
    element = trial;
    exist = true;
  }

  [[nodiscard]] auto of(const Row& row) const {
    glm::vec<static_cast<int>(Size), double> vector(0);
    for (size_t i = 0; i < Size; ++i) vector[static_cast<int>(i)] = row[places[i]];
    return vector;
  }

  std::array<size_t, Size> places{};
  bool exist = false;
};

class ColourColumns {
 public:
  /// `rows` are at the element's start.
  ColourColumns(Element& element, ply::Rows rows)
      : rgb_(element, {{{"red", "diffuse_red", "r"},
                        {"green", "diffuse_green", "g"},
                        {"blue", "diffuse_blue", "b"}}}) {
    if (!rgb_.exist) return;
    alpha_ = element.take({"alpha", "diffuse_alpha", "a"});
    // Floats run to 1 or to 255, and 16 bits may hold only 8. Many writers leave all alpha 0.
    const auto type_of = [&](size_t place) { return element.properties[place].type; };
    if (type_of(rgb_.places[0]) == ply::Type::uint8 && !alpha_) return;
    double brightest = 0;
    double most_alpha = 0;
    for (uint64_t i = 0; i < element.count; ++i) {
      const Row& row = rows.next(element);
      const glm::dvec3 rgb = rgb_.of(row);
      brightest = std::max({brightest, rgb.r, rgb.g, rgb.b});
      if (alpha_) most_alpha = std::max(most_alpha, row[*alpha_]);
    }
    range_ = range_for(type_of(rgb_.places[0]), brightest);
    if (most_alpha == 0) alpha_.reset();
    if (alpha_) alpha_range_ = range_for(type_of(*alpha_), most_alpha);
  }

  [[nodiscard]] bool exist() const { return rgb_.exist; }

  [[nodiscard]] glm::vec4 of(const Row& row) const {
    return linear_colour(
        glm::dvec4(rgb_.of(row) / range_, alpha_ ? row[*alpha_] / alpha_range_ : 1));
  }

 private:
  static double range_for(ply::Type type, double most) {
    if (most > UINT8_MAX) return UINT16_MAX;
    return type >= ply::Type::f32 && most <= 2 ? 1 : UINT8_MAX;
  }

  Columns<3> rgb_;
  std::optional<size_t> alpha_;
  double range_ = UINT8_MAX;
  double alpha_range_ = UINT8_MAX;
};

glm::vec2 with_v_down(const glm::dvec2& uv) { return {uv.x, 1 - uv.y}; }

class PlyReader {
 public:
  PlyReader(std::string_view file, SceneBuilder& builder)
      : header_(ply::read_header(file)), builder_(builder) {}

  Parts run() && {
    for (const std::string& comment : header_.comments) read_comment(comment);
    find_rows();
    read_materials();
    read_vertices();
    read_corner_uvs();
    read_faces();
    read_strips();
    Parts parts{origin_, std::move(polygons_).meshes(builder_.left_out())};
    if (parts.meshes.empty()) refuse_without_faces();
    for (Mesh& mesh : parts.meshes) dress(mesh);
    account_for_the_rest();
    return parts;
  }

 private:
  /// An element, and where its rows start.
  struct Table {
    Element& element;
    ply::Rows rows;

    const Row& next() { return rows.next(element); }
  };
  /// What a face has besides its vertices. A number past the last stands for none.
  struct Finish {
    size_t atlas;
    size_t material;

    auto operator<=>(const Finish&) const = default;
  };

  void read_comment(std::string_view text) {
    std::string_view rest = text;
    if (folded(take_word(rest)) != "texturefile")
      return account_for_comment(text, builder_.left_out());
    // MeshLab's word for the model's own name.
    constexpr std::string_view kThis = "<this>";
    std::string name(trimmed(rest));
    if (const size_t at = name.find(kThis); at != std::string::npos)
      name.replace(at, kThis.size(), builder_.source().stem().string());
    if (!name.empty()) atlases_.push_back({name});
  }

  void find_rows() {
    ply::Rows rows(header_.encoding, header_.data);
    for (Element& element : header_.elements) {
      if (!element.properties.empty()) tables_.try_emplace(element.name, Table{element, rows});
      rows.skip(element);
    }
    builder_.left_out().add("data after the last element", rows.has_ended() ? 0 : 1);
  }

  Table* table(const std::string& name) {
    const auto found = tables_.find(name);
    return found == tables_.end() || found->second.element.count == 0 ? nullptr : &found->second;
  }

  void read_materials() {
    Table* materials = table("material");
    if (materials == nullptr) return;
    const ColourColumns colour(materials->element, materials->rows);
    within_limit(materials->element.count, kMaxMaterials, "materials");
    for (uint64_t i = 0; i < materials->element.count && colour.exist(); ++i)
      materials_.push_back(colour.of(materials->next()));
  }

  void read_vertices() {
    Table* vertices = table("vertex");
    if (vertices == nullptr) throw Error("has no triangles, and no vertices");
    Element& element = vertices->element;
    const Columns<3> position(element, {{{"x"}, {"y"}, {"z"}}});
    if (!position.exist) throw_unsupported("its vertices have no x, y and z");
    const Columns<3> normal(element,
                            {{{"nx", "normal_x"}, {"ny", "normal_y"}, {"nz", "normal_z"}}});
    const Columns<2> uv(element, {{{"s", "u", "texture_u", "texture_s", "tx"},
                                   {"t", "v", "texture_v", "texture_t", "ty"}}});
    const ColourColumns colour(element, vertices->rows);
    attributes_ = {normal.exist, uv.exist ? uint8_t{1} : uint8_t{0}, colour.exist()};
    std::vector<Vertex>& points = polygons_.points();
    // Seams add vertices, and room that is never touched costs nothing.
    points.reserve(within_limit(element.count, 3 * kMaxTriangles, "vertices") * size_t{3} / 2);
    std::vector<glm::dvec3> positions(element.count);
    for (glm::dvec3& place : positions) {
      const Row& row = vertices->next();
      place = position.of(row);
      Vertex& point = points.emplace_back();
      if (normal.exist) point.normal = normal.of(row);
      if (uv.exist) point.uv[0] = with_v_down(uv.of(row));
      if (colour.exist()) point.color = colour.of(row);
    }
    origin_ = set_positions(positions, points);
  }

  /// Artec's scanners keep UVs in two elements of their own.
  void read_corner_uvs() {
    Table* corners = table("multi_texture_vertex");
    if (corners == nullptr) return;
    const Columns<2> uv(corners->element, {{{"u"}, {"v"}}});
    corners->element.take({"tx"});
    for (uint64_t i = 0; i < corners->element.count && uv.exist; ++i)
      corner_uvs_.push_back(with_v_down(uv.of(corners->next())));
  }

  uint32_t part_for(const Finish& finish) {
    const Finish known{std::min(finish.atlas, atlases_.size()),
                       std::min(finish.material, materials_.size())};
    const auto [entry, is_new] = parts_.try_emplace(known, parts_.size());
    if (is_new) finishes_.push_back(known);
    return entry->second;
  }

  static size_t number_in(const Row& row, std::optional<size_t> place) {
    if (!place) return 0;
    return row[*place] >= 0 ? point_index(row[*place]) : SIZE_MAX;
  }

  void read_faces() {
    Table* faces = table("face");
    if (faces == nullptr) return;
    Element& element = faces->element;
    const auto indices = element.take({"vertex_indices", "vertex_index"}, true);
    if (!indices) throw_unsupported("its faces have no vertex_indices");
    const auto material = materials_.empty() ? std::nullopt : element.take({"material_index"});
    // Where there are both, the vertices' are those that programs show.
    Element none;
    const ColourColumns colour(attributes_.colors ? none : element, faces->rows);
    attributes_.colors = attributes_.colors || colour.exist();
    const std::function<size_t(const Row&)> read_uvs = uv_reader(element);
    polygons_.reserve(within_limit(element.count, kMaxTriangles, "triangles"));
    glm::vec4 face_colour(1);
    Polygons::Dress dress;
    if (colour.exist() || has_corner_uvs_) {
      dress = [&](Vertex& vertex, size_t corner) {
        if (colour.exist()) vertex.color = face_colour;
        if (has_corner_uvs_) vertex.uv[0] = uvs_.empty() ? glm::vec2(0) : uvs_[corner];
      };
    }
    std::vector<uint32_t> corners;
    for (uint64_t i = 0; i < element.count; ++i) {
      const Row& row = faces->next();
      corners.clear();
      for (const double number : row.list(*indices)) corners.push_back(point_index(number));
      if (colour.exist()) face_colour = colour.of(row);
      size_t atlas = read_uvs(row);
      if (has_corner_uvs_ && uvs_.empty()) atlas = SIZE_MAX;
      if (!uvs_.empty() && uvs_.size() != corners.size())
        throw Error(
            fmt::format("face {} has {} corners and {} UVs", i, corners.size(), uvs_.size()));
      if (atlas != SIZE_MAX && atlas > 0 && atlas >= atlases_.size())
        builder_.left_out().add("textures that no TextureFile comment names");
      polygons_.add(part_for({atlas, number_in(row, material)}), corners, dress,
                    builder_.left_out());
    }
  }

  /// The result takes a face's row, sets `uvs_` and returns the number of its atlas.
  std::function<size_t(const Row&)> uv_reader(Element& faces) {
    Table* own = corner_uvs_.empty() ? nullptr : table("multi_texture_face");
    const auto own_indices = own != nullptr && own->element.count == faces.count
                                 ? own->element.take({"texture_vertex_indices"}, true)
                                 : std::nullopt;
    if (own_indices) {
      has_corner_uvs_ = true;
      own->element.take({"tx"});
      return [=, this, atlas = own->element.take({"tn"})](const Row&) {
        const Row& row = own->next();
        uvs_.clear();
        for (const double number : row.list(*own_indices)) {
          expect(point_index(number) < corner_uvs_.size(), "the index of a UV is out of range");
          uvs_.push_back(corner_uvs_[point_index(number)]);
        }
        return number_in(row, atlas);
      };
    }
    const auto list = faces.take({"texcoord", "texcoords"}, true);
    has_corner_uvs_ = list.has_value();
    return [=, this, atlas = faces.take({"texnumber"})](const Row& row) {
      uvs_.clear();
      for (size_t i = 1; list && i < row.list(*list).size(); i += 2)
        uvs_.push_back(with_v_down({row.list(*list)[i - 1], row.list(*list)[i]}));
      return number_in(row, atlas);
    };
  }

  void read_strips() {
    Table* strips = table("tristrips");
    const auto indices =
        strips != nullptr ? strips->element.take({"vertex_indices"}, true) : std::nullopt;
    for (uint64_t i = 0; indices && i < strips->element.count; ++i) {
      Triangle last{};
      size_t length = 0;
      for (const double number : strips->next().list(*indices)) {
        length = number < 0 ? 0 : length + 1;
        if (length == 0) continue;
        last = {last[1], last[2], point_index(number)};
        // A repeated vertex only turns the strip.
        if (length < 3 || last[0] == last[1] || last[1] == last[2] || last[0] == last[2]) continue;
        polygons_.add(part_for({0, 0}),
                      length % 2 == 1 ? last : Triangle{last[1], last[0], last[2]}, {},
                      builder_.left_out());
      }
    }
  }

  void refuse_without_faces() {
    Element& vertices = table("vertex")->element;
    throw Error(
        vertices.take({"f_dc_0"})
            ? "has no triangles, only points: it is a Gaussian splat, and needs a viewer of those"
            : "has no triangles, only points; make a mesh of them first, as MeshLab can");
  }

  void dress(Mesh& mesh) {
    const auto [atlas, material] = finishes_[mesh.material];
    mesh.attributes = attributes_;
    if (has_corner_uvs_) mesh.attributes.uv_sets = 1;
    ClassicMaterial classic{};
    if (material < materials_.size()) classic.surface.colour = materials_[material];
    if (atlas < atlases_.size() && mesh.attributes.uv_sets > 0)
      classic.surface.map(Slot::colour) = {.texture = static_cast<uint32_t>(atlas)};
    if (mesh.attributes.uv_sets == 0)
      builder_.left_out().add("textures without UVs", atlases_.size());
    classic.surface.blends =
        std::ranges::any_of(mesh.vertices, [](const Vertex& vertex) { return vertex.color.a < 1; });
    mesh.material = add_classic(classic, atlases_, builder_.source().parent_path(), builder_);
  }

  void account_for_the_rest() {
    LeftOut& left_out = builder_.left_out();
    for (const Element& element : header_.elements) {
      if (std::ranges::none_of(element.properties, &ply::Property::is_taken)) {
        left_out.add(element.name == "edge" ? "lines" : "PLY element " + in_quotes(element.name),
                     element.count);
        continue;
      }
      for (const ply::Property& property : element.properties) {
        const std::string what = "PLY property " + in_quotes(element.name + ' ' + property.name);
        if (property.is_taken) continue;
        property.name == "flags" ? left_out.add_minor(what) : left_out.add(what);
      }
    }
  }

  ply::Header header_;
  SceneBuilder& builder_;
  std::map<std::string, Table> tables_;
  std::vector<ClassicImage> atlases_;
  std::vector<glm::vec4> materials_;
  std::vector<glm::vec2> corner_uvs_;
  std::vector<glm::vec2> uvs_;  ///< Of the present face.
  bool has_corner_uvs_ = false;
  Attributes attributes_;
  glm::dvec3 origin_{0};
  Polygons polygons_;
  std::map<Finish, uint32_t> parts_;
  std::vector<Finish> finishes_;
};

}  // namespace

bool is_ply(ByteSpan file) {
  constexpr size_t kEnoughToTell = 24;
  const std::string start = folded(as_text(file).substr(0, kEnoughToTell));
  std::string_view text = start;
  return take_word(text) == "ply";
}

Parts read_ply(ByteSpan file, SceneBuilder& builder) {
  const std::string_view text = as_text(file);
  const bool is_wide = text.substr(0, 4).find('\0') != std::string_view::npos;
  const std::string narrow = is_wide ? decode_text(file) : "";
  return PlyReader(is_wide ? std::string_view(narrow) : text, builder).run();
}

}  // namespace ptm
