#include <draco/compression/decode.h>
#include <fmt/core.h>

#include <numeric>

#include "lib/import/gltf_parts.h"

namespace ptm::gltf {
namespace {

enum class Mode : uint8_t { points, lines, line_loop, line_strip, triangles, strip, fan };

Mode mode_of(const Json& primitive) {
  const size_t mode = size_in(primitive, "mode", static_cast<size_t>(Mode::triangles));
  expect(mode <= static_cast<size_t>(Mode::fan), "a primitive has an unknown mode");
  return static_cast<Mode>(mode);
}

/// A primitive's data, from its accessors or from Draco.
class Arrays {
 public:
  Arrays(const Json& primitive, Document& document)
      : primitive_(primitive),
        compressed_(extension(primitive, "KHR_draco_mesh_compression")),
        document_(document) {
    if (compressed_.empty()) return;
    const std::string_view bytes = as_text(document.view(compressed_.at("bufferView")));
    draco::DecoderBuffer buffer;
    buffer.Init(bytes.data(), bytes.size());
    auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
    if (!decoded.ok())
      throw_corrupt("a Draco mesh does not decode: " + decoded.status().error_msg_string());
    draco_ = std::move(decoded).value();
  }

  /// Null if it has none.
  std::shared_ptr<const Values> attribute(const char* name) {
    const Json& accessors = primitive_.at("attributes");
    if (!accessors.contains(name)) return nullptr;
    const Json& ids = member(compressed_, "attributes");
    if (!ids.contains(name)) return document_.accessor(accessors.at(name));
    return std::make_shared<Values>(
        from_draco(static_cast<uint32_t>(size_in(ids, name)),
                   Document::unit_of(document_.item("accessors", accessors.at(name)))));
  }

  std::vector<uint32_t> indices(size_t vertex_count) {
    std::vector<uint32_t> list;
    if (draco_) {
      for (draco::FaceIndex face(0); face < draco_->num_faces(); ++face) {
        for (const draco::PointIndex& point : draco_->face(face)) list.push_back(point.value());
      }
    } else if (primitive_.contains("indices")) {
      const auto values = document_.accessor(primitive_.at("indices"));
      for (const double index : values->numbers) {
        expect(index >= 0 && index <= UINT32_MAX, "an index is out of range");
        list.push_back(static_cast<uint32_t>(index));
      }
    } else {
      list.resize(vertex_count);
      std::iota(list.begin(), list.end(), 0U);
    }
    return list;
  }

  [[nodiscard]] bool compressed() const { return draco_ != nullptr; }

 private:
  [[nodiscard]] Values from_draco(uint32_t id, double unit) const {
    const draco::PointAttribute* attribute = draco_->GetAttributeByUniqueId(id);
    expect(attribute != nullptr && attribute->num_components() > 0,
           "a Draco mesh lacks an attribute");
    Values values{attribute->num_components()};
    values.numbers.resize(values.components * draco_->num_points());
    for (draco::PointIndex point(0); point < draco_->num_points(); ++point) {
      attribute->ConvertValue(attribute->mapped_index(point),
                              &values.numbers[point.value() * values.components]);
    }
    // Draco has already scaled what it knows to be normalised.
    if (!attribute->normalized()) {
      for (double& number : values.numbers) number *= unit;
    }
    return values;
  }

  const Json& primitive_;
  const Json& compressed_;
  Document& document_;
  std::unique_ptr<draco::Mesh> draco_;
};

std::vector<Triangle> assemble(const std::vector<uint32_t>& indices, Mode mode) {
  std::vector<Triangle> triangles;
  for (size_t i = 0; i + 2 < indices.size(); i += mode == Mode::triangles ? 3 : 1) {
    const size_t odd = mode == Mode::strip ? i % 2 : 0;
    triangles.push_back(
        {indices[mode == Mode::fan ? 0 : i], indices[i + 1 + odd], indices[i + 2 - odd]});
  }
  return triangles;
}

/// The stretch of a primitive's vertices that its triangles use. Others may have the rest.
struct Stretch {
  /// Calls `store(vertex, i)` for each, once it is sure that `values` has one for each.
  template <class Store>
  void spread(const Values& values, const Store& store) const {
    expect(values.count() == all, "a primitive's attributes differ in length");
    for (size_t i = 0; i < vertices.size(); ++i) store(vertices[i], first + i);
  }

  template <class Field>
  [[nodiscard]] bool read(const std::shared_ptr<const Values>& values, const Field& field) const {
    if (values) spread(*values, [&](Vertex& v, size_t i) { field(v) = values->get(i, field(v)); });
    return values != nullptr;
  }

  std::span<Vertex> vertices;
  size_t first;
  size_t all;
};

/// Makes room for those vertices, and numbers the triangles' corners to suit.
Stretch stretch_for(Mesh& mesh, size_t vertex_count) {
  uint32_t first = UINT32_MAX;
  uint32_t last = 0;
  for (const Triangle& triangle : mesh.triangles) {
    first = std::min(first, std::ranges::min(triangle));
    last = std::max(last, std::ranges::max(triangle));
  }
  if (last >= vertex_count)
    throw Error(fmt::format("index {} is out of range for {} vertices", last, vertex_count));
  for (Triangle& triangle : mesh.triangles) {
    for (uint32_t& index : triangle) index -= first;
  }
  mesh.vertices.resize(size_t{last - first} + 1);
  return {mesh.vertices, first, vertex_count};
}

void apply_morphs(const Json& targets, const Json& weights, Document& document,
                  const Stretch& stretch) {
  for (size_t t = 0; t < std::min(targets.size(), weights.size()); ++t) {
    const float weight = weights.at(t);
    for (const auto& [name, field] :
         {std::pair("POSITION", &Vertex::position), std::pair("NORMAL", &Vertex::normal)}) {
      if (weight == 0 || !targets.at(t).contains(name)) continue;
      const auto shifts = document.accessor(targets.at(t).at(name));
      stretch.spread(
          *shifts, [&](Vertex& v, size_t i) { v.*field += weight * shifts->get(i, glm::vec3(0)); });
    }
  }
}

}  // namespace

size_t stated_triangles(const Json& primitive, const Document& document) {
  const Json& attributes = member(primitive, "attributes");
  const Mode mode = mode_of(primitive);
  if (mode < Mode::triangles || !attributes.contains("POSITION")) return 0;
  const Json& index =
      primitive.contains("indices") ? primitive.at("indices") : attributes.at("POSITION");
  return size_in(document.item("accessors", index), "count") / (mode == Mode::triangles ? 3 : 1);
}

std::optional<Mesh> read_primitive(const Json& json, const Json& weights, Document& document,
                                   SceneBuilder& builder) {
  const Mode mode = mode_of(json);
  if (mode < Mode::triangles) {
    builder.leave_out(mode == Mode::points ? "points" : "lines");
    return std::nullopt;
  }
  Arrays arrays(json, document);
  const auto positions = arrays.attribute("POSITION");
  if (!positions) return std::nullopt;
  Mesh mesh{.triangles = assemble(arrays.indices(positions->count()),
                                  arrays.compressed() ? Mode::triangles : mode)};
  if (mesh.triangles.empty()) return std::nullopt;
  const Stretch stretch = stretch_for(mesh, positions->count());
  stretch.spread(*positions,
                 [&](Vertex& v, size_t i) { v.position = positions->get(i, v.position); });
  Attributes& has = mesh.attributes;
  has.normals =
      stretch.read(arrays.attribute("NORMAL"), [](Vertex& v) -> auto& { return v.normal; });
  has.colors =
      stretch.read(arrays.attribute("COLOR_0"), [](Vertex& v) -> auto& { return v.color; });
  if (stretch.read(arrays.attribute("TEXCOORD_0"), [](Vertex& v) -> auto& { return v.uv[0]; }))
    has.uv_sets = 1;
  if (stretch.read(arrays.attribute("TEXCOORD_1"), [](Vertex& v) -> auto& { return v.uv[1]; }))
    has.uv_sets = 2;
  if (json.contains("targets")) {
    apply_morphs(json.at("targets"), weights, document, stretch);
    builder.leave_out("morph targets");
  }
  if (mesh.vertices.size() > 3 * mesh.triangles.size()) return submesh(mesh, mesh.triangles);
  return mesh;
}

}  // namespace ptm::gltf
