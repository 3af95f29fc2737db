#include <glm/trigonometric.hpp>
#include <set>

#include "formats/common/srgb.h"
#include "formats/gltf/writer.h"
#include "formats/model/decode.h"
#include "lib/base/random.h"
#include "lib/pack/pack.h"
#include "tests/formats/reference_document.h"
#include "tests/support/documents.h"
#include "tests/support/shapes.h"

namespace ptm::test {
namespace {

Bytes packed_document(const fs::path& source, bool exact, uint64_t unit_size = 256) {
  const TempFolder folder;
  Log log;
  pack_models({{source}, folder / "a.ptmodel"},
              {.lossless = exact, .measure = {MeasureKind::paper, 0.5}, .unit_size = unit_size},
              log);
  return read_file(folder / "a.ptmodel");
}

Bytes packed_document(const Model& model, bool exact) {
  const TempFolder folder;
  return packed_document(write_model(folder, "a.glb", model), exact);
}

void expect_same_accessor(const reference::AccessorData& plain, const gltf::Accessor* real) {
  ASSERT_EQ(plain.words.has_value(), real != nullptr);
  if (real == nullptr) return;
  EXPECT_EQ(plain.type.component, static_cast<int>(real->type.component));
  EXPECT_TRUE(*plain.words == real->words);
}

/// The plain decoder may have more accessors, since packing can add some to a source.
void expect_same_data(const reference::DocumentContent& plain, const gltf::Document& real) {
  for (size_t i = 0; i < real.accessors.size(); ++i) {
    SCOPED_TRACE("accessor " + std::to_string(i));
    expect_same_accessor(plain.accessors.at(i), real.accessors[i].get());
  }
  EXPECT_EQ(gltf::Views(plain.views.begin(), plain.views.end()), real.views);
}

reference::DocumentContent decoded_by_both(ByteSpan prefix) {
  SCOPED_TRACE(std::to_string(prefix.size()) + " bytes");
  const model::Contents contents(prefix);
  const gltf::Document real = contents.assembler().document(contents.surface());
  reference::DocumentContent plain = reference::decode_document(to_bytes(prefix));
  EXPECT_EQ(plain.accessors.size(), real.accessors.size());
  expect_same_data(plain, real);
  return plain;
}

/// The first prefix that is a model, then ever longer ones, and the one that lacks only a unit.
std::set<uint64_t> document_cuts(ByteSpan file) {
  const model::UnitReader reader = model::Contents(file).reader;
  const size_t units = reader.units().size();
  size_t first = 0;
  while (reader.units()[first].steps == 0) ++first;
  std::set<uint64_t> cuts;
  for (size_t more = 0; first + more + 1 < units; more = (2 * more) + 1)
    cuts.insert({reader.end_of(first + more), reader.end_of(units - 2)});
  return cuts;
}

/// Not even an exact file keeps the vertices that no triangle has.
gltf::Document without_unused_vertices(const gltf::Document& source) {
  gltf::Document result = source;
  for (const Json& mesh : source.json["meshes"]) {
    for (const Json& primitive : mesh["primitives"]) {
      if (primitive.value("mode", 4) != 4) continue;
      gltf::Accessor indices = *source.accessors[primitive["indices"]];
      std::vector<uint32_t> used = indices.words;
      std::ranges::sort(used);
      used.erase(std::ranges::unique(used).begin(), used.end());
      for (uint32_t& index : indices.words)
        index = static_cast<uint32_t>(std::ranges::lower_bound(used, index) - used.begin());
      result.accessors[primitive["indices"]] = std::make_shared<gltf::Accessor>(indices);

      Json sets = primitive.value("targets", Json::array());
      sets.push_back(primitive["attributes"]);
      for (const size_t attribute : sets.flatten()) {
        const gltf::Accessor& all = *source.accessors[attribute];
        gltf::Accessor kept{all.type};
        for (const uint32_t vertex : used)
          std::ranges::copy(all.element(vertex), std::back_inserter(kept.words));
        result.accessors[attribute] = std::make_shared<gltf::Accessor>(kept);
      }
    }
  }
  return result;
}

void expect_agreement_at_any_level(const Model& source) {
  for (const bool exact : {false, true}) {
    SCOPED_TRACE(exact ? "exact" : "default");
    const Bytes file = packed_document(source, exact);
    const std::set<uint64_t> cuts = document_cuts(file);
    EXPECT_GE(cuts.size(), 3);
    for (const uint64_t size : cuts) decoded_by_both(ByteSpan(file).first(size));
    const reference::DocumentContent whole = decoded_by_both(file);
    EXPECT_TRUE(whole.finished);
    if (exact) expect_same_data(whole, without_unused_vertices(source.document));
  }
}

TEST(PlainDocument, AgreesOnEveryKindOfMember) { expect_agreement_at_any_level(whole_model()); }

/// With the integer types and the ways of travelling that whole_model() lacks.
Json primitive_with_odd_attributes(gltf::Document& document, const Mesh& mesh) {
  using gltf::Component;
  const auto add = [&](gltf::ElementType type, const auto& make) {
    gltf::Accessor accessor{type};
    for (int i = 0; const Vertex& vertex : mesh.vertices)
      accessor.push(glm::dvec4(make(glm::dvec4(vertex.position, i++ % 3))));
    return gltf::append_accessor(document, std::move(accessor));
  };
  using P = glm::dvec4;
  const auto wave = [](P p) { return glm::sin(p * 3.0); };
  Json json = gltf::add_primitive(document, mesh);
  json["attributes"].update(
      {{"COLOR_0",
        add({.rows = 3},
            [](P p) { return P(linear_from_srgb(static_cast<float>(7 + (90 * p.w)) / 255)); })},
       {"JOINTS_0", add({Component::uint16, 4}, [](P) { return P(0, 1, 0, 0); })},
       {"WEIGHTS_0",
        add({Component::uint8, 4, 1, true}, [](P p) { return P(p.w / 5, 1 - (p.w / 5), 0, 0); })},
       {"_SIGNED", add({Component::int8, 2, 1, true}, wave)},
       {"_ZEROS", add({}, [](P p) { return P(p.w == 0 ? -0.0 : 0.0); })}});
  json["targets"] = {{{"POSITION", add({Component::int16, 3, 1, true}, wave)},
                      {"TANGENT", add({.rows = 3}, wave)},
                      {"TEXCOORD_0", add({.rows = 2}, wave)}}};
  return json;
}

/// Its triangles take turns with 12 vertices at the hub: more than a decoder remembers at a point.
Mesh fan_with_many_hubs(float uv_step) {
  constexpr uint32_t kHubs = 12;
  Mesh mesh{1, {.uv_sets = 1}};
  for (uint32_t i = 0; i < kHubs; ++i)
    mesh.vertices.emplace_back().uv[0].x = static_cast<float>(i) * uv_step;
  mesh.vertices.push_back({{1, 0, uv_step}});
  for (uint32_t i = 1; i <= 4 * kHubs; ++i) {
    mesh.vertices.push_back({{std::cos(i / 8.0), std::sin(i / 8.0), uv_step}});
    mesh.triangles.push_back({i % kHubs, kHubs + i - 1, kHubs + i});
  }
  return mesh;
}

TEST(PlainDocument, AgreesOnPartsThatShareVertices) {
  Model model = whole_model(3);
  Json primitives;
  for (const uint64_t seed : {1U, 2U, 3U}) {
    for (Mesh mesh : tangle(seed)) {
      mesh.material = 1;
      mesh.attributes.colors = false;
      primitives.push_back(primitive_with_odd_attributes(model.document, mesh));
    }
  }
  for (const Mesh& mesh : {faceted(ball(3)), fan_with_many_hubs(0), fan_with_many_hubs(0.1F)})
    primitives.push_back(gltf::add_primitive(model.document, mesh));
  model.document.json["meshes"][1]["primitives"] = primitives;
  // The colour scale is sRGB only if all colours fit it.
  model.document.json["meshes"][0]["primitives"][0]["attributes"].erase("COLOR_0");
  expect_agreement_at_any_level(model);
}

/// Once rounded, each quad is two planes, which share no vertex.
Mesh faceted_quads(uint32_t count) {
  Random random(1);
  Mesh mesh{1, {.normals = true}};
  for (uint32_t first = 0; first < 4 * count; first += 4) {
    const glm::dvec3 a = random.in_ball();
    const glm::dvec3 b = random.in_ball();
    for (const glm::dvec3& point : {a, b, -a, -b})
      mesh.vertices.push_back({point, glm::normalize(glm::cross(a, b))});
    mesh.triangles.push_back({first, first + 1, first + 2});
    mesh.triangles.push_back({first, first + 2, first + 3});
  }
  return mesh;
}

TEST(PlainDocument, AgreesOnIndicesThatOutgrowTheirType) {
  Model model = whole_model(3);
  gltf::Document& document = model.document;
  const Json quads = gltf::add_primitive(document, faceted_quads(63));
  document.json["meshes"][1]["primitives"] = {quads, quads};
  const size_t indices = quads["indices"];
  const gltf::ElementType bytes{gltf::Component::uint8};
  document.accessors[indices] =
      std::make_shared<gltf::Accessor>(gltf::Accessor{bytes, document.accessors[indices]->words});
  document.json["accessors"][indices].update(gltf::json_of(bytes));
  for (const bool exact : {false, true}) {
    EXPECT_EQ(decoded_by_both(packed_document(model, exact)).accessors.at(indices).type.bits(),
              exact ? 8 : 32);
  }
}

class PlainRealDocument : public ::testing::TestWithParam<const char*> {};

TEST_P(PlainRealDocument, Agrees) {
  SKIP_WITHOUT_TEST_DATA();
  const fs::path source = test_data() / GetParam();
  decoded_by_both(packed_document(source, false, 8192));
  Log log;
  expect_same_data(decoded_by_both(packed_document(source, true, 8192)),
                   import_model(source, {}, log).document);
}

INSTANTIATE_TEST_SUITE_P(Files, PlainRealDocument,
                         ::testing::Values("animated/CesiumMan/CesiumMan.gltf",
                                           "animated/MorphStressTest/MorphStressTest.gltf",
                                           "gltf-conformance/Duck/glTF-Quantized/Duck.gltf"));

}  // namespace
}  // namespace ptm::test
