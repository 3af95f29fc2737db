#include <meshoptimizer.h>

#include "lib/base/json.h"
#include "lib/image/write.h"
#include "tests/support/images.h"
#include "tests/support/importing.h"

namespace ptm::test {
namespace {

using ::testing::HasSubstr;

/// A triangle, which each test patches.
class Gltf : public ImportTest {
 protected:
  Gltf() {
    add_attribute("POSITION", std::array<float, 9>{0, 0, 0, 1, 0, 0, 0, 1, 0},
                  R"({"componentType": 5126, "type": "VEC3"})");
  }

  size_t add_view(ByteSpan bytes) {
    json["bufferViews"].push_back(
        {{"buffer", 0}, {"byteOffset", buffer.bytes().size()}, {"byteLength", bytes.size()}});
    buffer.append(bytes);
    return json["bufferViews"].size() - 1;
  }

  template <class Values>
  size_t add_accessor(const Values& values, const char* fields) {
    Json accessor = {{"bufferView", add_view(bytes_of(values))}, {"count", 3}};
    accessor.update(Json::parse(fields));
    json["accessors"].push_back(accessor);
    return json["accessors"].size() - 1;
  }

  template <class Values>
  void add_attribute(const char* name, const Values& values, const char* fields) {
    primitive()["attributes"][name] = add_accessor(values, fields);
  }

  Json& primitive() { return json["meshes"][0]["primitives"][0]; }

  Scene load_with(const char* patch = "{}") {
    folder.write("my data.bin", buffer.bytes());
    Json patched = json;
    patched.merge_patch(Json::parse(patch));
    return load("a.gltf", patched.dump());
  }

  ByteWriter buffer;
  Json json = Json::parse(
      R"({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
                              "buffers": [{"uri": "my%20data.bin"}]})");
};

TEST_F(Gltf, NodesPlaceInstancesAndMirroringFlipsTheWinding) {
  const Scene scene = load_with(R"({"nodes": [{"translation": [10, 0, 0], "children": [1, 2]},
    {"mesh": 0, "rotation": [0, 0, 0.70710678, 0.70710678]}, {"mesh": 0, "scale": [-2, 1, 1]}]})");
  EXPECT_EQ(scene.meshes.size(), 1);
  EXPECT_EQ(corners_of(scene),
            (Corners{{10, 0, 0}, {10, 1, 0}, {9, 0, 0}, {10, 0, 0}, {10, 1, 0}, {8, 0, 0}}));
}

TEST_F(Gltf, PrimitivesThatShareTheirVerticesEachGetTheirOwn) {
  add_attribute("POSITION", std::array<float, 15>{0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0, 2, 2, 2},
                R"({"componentType": 5126, "type": "VEC3", "count": 5})");
  const char* type = R"({"componentType": 5123, "type": "SCALAR"})";
  primitive()["indices"] = add_accessor(std::array<uint16_t, 3>{4, 2, 3}, type);
  json["meshes"][0]["primitives"].push_back(primitive());
  primitive()["indices"] = add_accessor(std::array<uint16_t, 3>{0, 4, 1}, type);
  EXPECT_EQ(corners_of(load_with()),
            (Corners{{0, 0, 0}, {2, 2, 2}, {1, 0, 0}, {2, 2, 2}, {0, 1, 0}, {1, 1, 0}}));
}

TEST_F(Gltf, ACameraThatNoFileCouldHoldIsLeftOut) {
  const Scene scene = load_with(R"({"scenes": [{"nodes": [0, 1]}], "cameras": [{}],
    "nodes": [{"mesh": 0}, {"camera": 0, "translation": [1e20, 0, 0]}]})");
  EXPECT_TRUE(scene.viewpoints.empty());
  EXPECT_THAT(log.warnings, HasSubstr("cameras"));
}

TEST_F(Gltf, QuantisedAndNormalisedAttributesAreScaled) {
  add_attribute("POSITION", std::array<int16_t, 9>{0, 0, 0, 100, 0, 0, 0, -200, 0},
                R"({"componentType": 5122, "type": "VEC3"})");
  add_attribute("TEXCOORD_0", std::array<uint16_t, 6>{0, 0, 65535, 0, 0, 13107},
                R"({"componentType": 5123, "type": "VEC2", "normalized": true})");
  add_attribute("COLOR_0", std::array<float, 9>{0.5F, 0.25F, 1},
                R"({"componentType": 5126, "type": "VEC3"})");
  const Scene scene = load_with(
      R"({"extensionsRequired": ["KHR_mesh_quantization"], "nodes": [{"mesh": 0, "scale": [0.01, 0.01, 0.01]}]})");
  EXPECT_EQ(corners_of(scene), (Corners{{0, 0, 0}, {1, 0, 0}, {0, -2, 0}}));
  EXPECT_EQ(scene.meshes[0].vertices[2].uv[0], glm::vec2(0, 0.2F));
  EXPECT_EQ(scene.meshes[0].vertices[0].color, glm::vec4(0.5F, 0.25F, 1, 1));
}

TEST_F(Gltf, MeshoptBuffersAreDecoded) {
  const std::array<float, 9> positions = {0, 0, 0, 3, 0, 0, 0, 4, 0};
  Bytes coded(meshopt_encodeVertexBufferBound(3, 12));
  coded.resize(meshopt_encodeVertexBuffer(coded.data(), coded.size(), positions.data(), 3, 12));
  const size_t view = add_view(coded);
  Json compressed = json["bufferViews"][view];
  compressed.update({{"mode", "ATTRIBUTES"}, {"count", 3}, {"byteStride", 12}});
  json["buffers"].push_back({{"byteLength", 36}});
  json["bufferViews"][0] = {
      {"buffer", 1}, {"byteLength", 36}, {"extensions", {{"EXT_meshopt_compression", compressed}}}};
  EXPECT_EQ(corners_of(load_with()), (Corners{{0, 0, 0}, {3, 0, 0}, {0, 4, 0}}));
}

TEST_F(Gltf, GpuInstancesAreAllPlaced) {
  json["nodes"][0]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"]["TRANSLATION"] =
      add_accessor(std::array<float, 6>{0, 0, 1, 0, 0, 2},
                   R"({"componentType": 5126, "type": "VEC3", "count": 2})");
  EXPECT_EQ(corners_of(load_with()),
            (Corners{{0, 0, 1}, {1, 0, 1}, {0, 1, 1}, {0, 0, 2}, {1, 0, 2}, {0, 1, 2}}));
}

TEST_F(Gltf, StripsKeepOneWinding) {
  add_attribute("POSITION", std::array<float, 12>{0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0},
                R"({"componentType": 5126, "type": "VEC3", "count": 4})");
  primitive()["mode"] = 5;
  EXPECT_EQ(corners_of(load_with()),
            (Corners{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}));
}

TEST_F(Gltf, MaterialsAndCamerasComeThrough) {
  const Bytes png = encode_png(plain_image({1, 2, 3}));
  json["images"] = {{{"bufferView", add_view(png)}}};
  primitive()["material"] = 0;
  const Scene scene = load_with(
      R"({"textures": [{"source": 0, "sampler": 0}], "samplers": [{"wrapS": 33648, "wrapT": 33071}],
    "materials": [{"alphaMode": "MASK", "alphaCutoff": 0.25, "doubleSided": true, "normalTexture": {"index": 0, "scale": 2,
      "extensions": {"KHR_texture_transform": {"texCoord": 1, "rotation": 1, "offset": [2, 3]}}}}],
    "cameras": [{"perspective": {"yfov": 1}}], "animations": [{}],
    "nodes": [{"mesh": 0, "children": [1]}, {"camera": 0, "name": "door", "translation": [1, 2, 3]}]})");
  Material expected{.metallic = 1,
                    .normal_scale = 2,
                    .alpha_mode = AlphaMode::mask,
                    .alpha_cutoff = 0.25F,
                    .double_sided = true};
  expected.texture(TextureRole::normal) =
      TextureUse{0, 1, {Wrap::mirror, Wrap::clamp}, false, {{2, 3}, {1, 1}, 1}};
  EXPECT_TRUE(scene.materials.at(0) == expected);
  EXPECT_EQ(scene.textures.at(0).file, png);
  EXPECT_EQ(scene.viewpoints.at(0).target, glm::dvec3(1, 2, 2));
  EXPECT_NEAR(scene.viewpoints.at(0).fov, 57.296, 0.001);
  EXPECT_THAT(log.warnings, HasSubstr("left out animation"));
}

TEST_F(Gltf, TexturesComeFromUrisAndTheWebpExtensionAndAreKeyedByContent) {
  const std::string pixel = "P5 1 1 255 A";
  folder.write("Maps/My Wall.pgm", pixel);
  folder.write("other.pgm", "P5 1 1 255 B");
  primitive()["material"] = 0;
  const Scene scene = load_with(R"({"extensionsRequired": ["EXT_texture_webp"],
    "images": [{"name": "a", "uri": "data:image/png;base64,UDUgMSAxIDI1NSBB"},
               {"uri": "maps\\my%20wall.pgm"}, {"name": "a", "uri": "other.pgm"}],
    "textures": [{"source": 0}, {"source": 1}, {"extensions": {"EXT_texture_webp": {"source": 2}}}],
    "materials": [{"normalTexture": {"index": 0}, "occlusionTexture": {"index": 1},
                   "emissiveTexture": {"index": 2}}]})");
  const auto file_of = [&](TextureRole role) {
    return as_text(scene.textures.at(scene.materials.at(0).texture(role).value().texture).file);
  };
  EXPECT_EQ(scene.textures.size(), 2);
  EXPECT_EQ(file_of(TextureRole::normal), pixel);
  EXPECT_EQ(file_of(TextureRole::occlusion), pixel);
  EXPECT_EQ(file_of(TextureRole::emissive), "P5 1 1 255 B");
}

TEST_F(Gltf, SpecularGlossinessWinsOverItsFallbackAndKeepsItsMaps) {
  folder.write("red.ppm", kRedPpm);
  folder.write("shine.png", encode_png({{1, 1, 4, 8}, {10, 20, 30, 102}}));
  primitive()["material"] = 0;
  add_attribute("TEXCOORD_0", std::array<float, 6>{}, R"({"componentType": 5126, "type": "VEC2"})");
  json.merge_patch(Json::parse(R"({"images": [{"uri": "red.ppm"}, {"uri": "shine.png"}],
    "textures": [{"source": 0}, {"source": 1}],
    "materials": [{"pbrMetallicRoughness": {"baseColorFactor": [0, 1, 0, 1]},
      "extensions": {"KHR_materials_pbrSpecularGlossiness": {"glossinessFactor": 0.5,
        "diffuseTexture": {"index": 0}, "specularGlossinessTexture": {"index": 1}}}}]})"));
  load_with();
  for (const Scene& scene : load_both("a.gltf", json.dump())) {
    const Material& material = scene.materials.at(0);
    EXPECT_EQ(colours_of(scene), (Colours{{255, 0, 0}}));
    EXPECT_EQ(material.metallic, 0);
    EXPECT_EQ(texel_of(scene, material.texture(TextureRole::metallic_roughness).value()).g, 204);
    EXPECT_EQ(texel_of(scene, material.extension_textures.at(0)).b, 30);
  }
}

TEST_F(Gltf, ARequiredExtensionStopsItOnlyWhereItMayChangeData) {
  json["extensionsRequired"] = {"ACME_thing"};
  EXPECT_THAT(load_with(R"({"extensions": {"ACME_thing": {}}})").left_out.summary(false),
              HasSubstr("ACME_thing"));
  primitive()["extensions"]["ACME_thing"] = Json::object();
  EXPECT_THAT(failure_of([&] { load_with(); }), HasSubstr("requires the extension ACME_thing"));
}

TEST_F(Gltf, CesiumsCentreMovesIt) {
  load_with();
  json["extensionsRequired"] = {"CESIUM_RTC"};
  json["extensions"]["CESIUM_RTC"]["center"] = {3100000.123, 5400000.456, -990000.789};
  for (const Scene& scene : load_both("a.gltf", json.dump()))
    EXPECT_EQ(corners_of(scene).at(1), (std::array{3100001.123, 5400000.456, -990000.789}));
}

TEST_F(Gltf, WhatCannotBeUnpackedIsRefusedWithTheCommandThatHelps) {
  folder.write("a.ktx2", "\xABKTX 20\xBB\r\n\x1A\n");
  primitive()["material"] = 0;
  EXPECT_THAT(
      failure_of([&] {
        load_with(R"({"extensionsRequired": ["KHR_texture_basisu"], "images": [{"uri": "a.ktx2"}],
                  "textures": [{"extensions": {"KHR_texture_basisu": {"source": 0}}}],
                  "materials": [{"emissiveTexture": {"index": 0}}]})");
      }),
      HasSubstr("gltf-transform ktxdecompress"));
  primitive().erase("material");
  buffer.put(uint8_t{0xA1});
  json["bufferViews"][0]["extensions"]["KHR_meshopt_compression"] = Json::parse(
      R"({"buffer": 0, "byteOffset": 36, "byteLength": 1, "byteStride": 12, "count": 3, "mode": "ATTRIBUTES"})");
  EXPECT_THAT(failure_of([&] { load_with(); }), HasSubstr("gltfpack -cc"));
}

TEST_F(Gltf, EveryWayOfSavingGivesTheSameTriangle) {
  const Corners expected = corners_of(load_with());
  std::string utf16 = "\xFE\xFF";
  std::string crlf = "\xEF\xBB\xBF";
  for (const char letter : json.dump(1, '\t') + "\n") {
    utf16 += {'\0', letter};
    crlf += letter == '\n' ? " \r\n" : std::string(1, letter);
  }
  EXPECT_EQ(corners_of(load("a.gltf", utf16)), expected);
  EXPECT_EQ(corners_of(load("a.GLTF", crlf)), expected);
}

TEST_F(Gltf, BadFilesAreRefusedWithTheirCause) {
  const std::vector<std::pair<const char*, const char*>> cases = {
      {R"({"extensionsRequired": ["KHR_texture_basisu"]})", "KHR_texture_basisu"},
      {R"({"nodes": [{"mesh": 7}]})", "out of range"},
      {R"({"nodes": [{"mesh": 0, "children": [0]}]})", "its own ancestor"},
      {R"({"buffers": [{"uri": "gone.bin"}]})", "cannot find 'gone.bin'"},
      {R"({"buffers": [{"uri": "data:application/octet-stream;base64,AAAA"}]})", "truncated"},
      {R"({"accessors": [{"bufferView": 0, "count": 40000000, "componentType": 5126, "type": "VEC3"}]})",
       "runs past"},
      {R"({"accessors": [{"count": "three"}]})", "not valid glTF"},
      {R"({"asset": null})", "not glTF"}};
  for (const auto& [patch, cause] : cases)
    EXPECT_THAT(failure_of([&] { load_with(patch); }), HasSubstr(cause));
  add_attribute("POSITION", std::array<float, 9>{NAN},
                R"({"componentType": 5126, "type": "VEC3"})");
  EXPECT_THAT(failure_of([&] { load_with(); }), HasSubstr("NaN"));
}

TEST_F(Gltf, EveryVariantOfAConformanceModelHasTheSameShape) {
  SKIP_WITHOUT_TEST_DATA();
  std::map<fs::path, Box> first_of_model;
  for (const fs::path& file : std::vector<fs::path>(
           fs::recursive_directory_iterator(test_data() / "gltf-conformance"), {})) {
    if (file.extension() != ".gltf" && file.extension() != ".glb") continue;
    const Box box = bounds_of(flatten(import_scene(file, options, log)));
    const Box& first =
        first_of_model.try_emplace(file.parent_path().parent_path(), box).first->second;
    EXPECT_LT(glm::distance(box.min, first.min) + glm::distance(box.max, first.max),
              box.diagonal() / 500)
        << file;
  }
  EXPECT_GE(first_of_model.size(), 20);
}

}  // namespace
}  // namespace ptm::test
