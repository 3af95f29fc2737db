#include <draco/compression/decode.h>
#include <fmt/core.h>

#include <numeric>

#include "lib/import/gltf_parts.h"

namespace ptm::gltf {
namespace {

enum class Mode : uint8_t { points, lines, line_loop, line_strip, triangles, strip, fan };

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

  std::optional<Values> attribute(const char* name) {
    const Json& accessors = primitive_.at("attributes");
    if (!accessors.contains(name)) return std::nullopt;
    const Json& ids = member(compressed_, "attributes");
    if (!ids.contains(name)) return document_.accessor(accessors.at(name));
    return from_draco(ids.at(name),
                      Document::unit_of(document_.item("accessors", accessors.at(name))));
  }

  std::vector<uint32_t> indices(size_t vertex_count) {
    std::vector<uint32_t> list;
    if (draco_) {
      for (draco::FaceIndex face(0); face < draco_->num_faces(); ++face) {
        for (const draco::PointIndex& point : draco_->face(face)) list.push_back(point.value());
      }
    } else if (primitive_.contains("indices")) {
      for (const double index : document_.accessor(primitive_.at("indices")).numbers) {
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

/// Calls `store(vertex, i)` for each vertex, once it is sure that `values` has one for each.
template <class Store>
void spread(const Values& values, Mesh& mesh, const Store& store) {
  expect(values.count() == mesh.vertices.size(), "a primitive's attributes differ in length");
  for (size_t i = 0; i < mesh.vertices.size(); ++i) store(mesh.vertices[i], i);
}

template <class Field>
bool read_attribute(Arrays& arrays, const char* name, Mesh& mesh, const Field& field) {
  const std::optional<Values> values = arrays.attribute(name);
  if (!values) return false;
  spread(*values, mesh, [&](Vertex& v, size_t i) { field(v) = values->get(i, field(v)); });
  return true;
}

void apply_morphs(const Json& targets, const Json& weights, Document& document, Mesh& mesh) {
  for (size_t t = 0; t < std::min(targets.size(), weights.size()); ++t) {
    const float weight = weights.at(t);
    for (const auto& [name, field] :
         {std::pair("POSITION", &Vertex::position), std::pair("NORMAL", &Vertex::normal)}) {
      if (weight == 0 || !targets.at(t).contains(name)) continue;
      const Values shifts = document.accessor(targets.at(t).at(name));
      spread(shifts, mesh,
             [&](Vertex& v, size_t i) { v.*field += weight * shifts.get(i, glm::vec3(0)); });
    }
  }
}

}  // namespace

std::optional<Mesh> read_primitive(const Json& json, const Json& weights, Document& document,
                                   SceneBuilder& builder) {
  const auto mode = json.value("mode", Mode::triangles);
  expect(mode <= Mode::fan, "a primitive has an unknown mode");
  if (mode < Mode::triangles) {
    builder.leave_out(mode == Mode::points ? "points" : "lines");
    return std::nullopt;
  }
  Arrays arrays(json, document);
  const std::optional<Values> positions = arrays.attribute("POSITION");
  if (!positions) return std::nullopt;
  Mesh mesh{.vertices = std::vector<Vertex>(positions->count())};
  spread(*positions, mesh,
         [&](Vertex& v, size_t i) { v.position = positions->get(i, v.position); });
  Attributes& has = mesh.attributes;
  has.normals = read_attribute(arrays, "NORMAL", mesh, [](Vertex& v) -> auto& { return v.normal; });
  has.colors = read_attribute(arrays, "COLOR_0", mesh, [](Vertex& v) -> auto& { return v.color; });
  if (read_attribute(arrays, "TEXCOORD_0", mesh, [](Vertex& v) -> auto& { return v.uv[0]; }))
    has.uv_sets = 1;
  if (read_attribute(arrays, "TEXCOORD_1", mesh, [](Vertex& v) -> auto& { return v.uv[1]; }))
    has.uv_sets = 2;
  if (json.contains("targets")) {
    apply_morphs(json.at("targets"), weights, document, mesh);
    builder.leave_out("morph targets");
  }
  mesh.triangles =
      assemble(arrays.indices(mesh.vertices.size()), arrays.compressed() ? Mode::triangles : mode);
  return mesh;
}

}  // namespace ptm::gltf
