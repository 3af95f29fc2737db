// PLY, STL, OFF and 3MF, as scanners, CAD programs and slicers write them.

#include <fmt/core.h>

#include "tests/support/importing.h"

namespace ptm::test {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

/// Two triangles side by side, which share the points 1 and 2.
const Corners kPair = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {1, 0, 0}, {2, 0, 0}, {1, 1, 0}};

class Ply : public ImportTest {
 protected:
  Ply() {
    folder.write("red.ppm", kRedPpm);
    folder.write("deep blue.ppm", kBluePpm);
    folder.write("both.ppm", "P3 2 1 255 255 0 0 0 0 255\n");
  }

  static std::string pair(std::string_view comments, std::string_view more_header,
                          std::string_view left, std::string_view right,
                          std::string_view tail = "") {
    return fmt::format(
        "ply\nformat ascii 1.0\n{}element vertex 4\nproperty float x\nproperty float y\n"
        "property float z\nelement face 2\nproperty list uchar int vertex_indices\n{}end_header\n"
        "0 0 0\n1 0 0\n1 1 0\n2 0 0\n3 0 1 2 {}\n3 1 3 2 {}\n{}",
        comments, more_header, left, right, tail);
  }

  void expect_red_and_blue(const std::string& file) {
    for (const Scene& scene : load_both("a.ply", file)) {
      EXPECT_EQ(corners_of(scene), kPair) << file;
      EXPECT_EQ(colours_of(scene), kRedAndBlue) << file;
      EXPECT_EQ(scene.left_out.summary(true), "") << file;
    }
  }
};

TEST_F(Ply, EachCornerKeepsItsUvAndEachFaceItsAtlas) {
  const std::string uvs = "property list uchar float texcoord\n";
  expect_red_and_blue(
      pair("comment TextureFile both.ppm \n", uvs, "6 0 0 .4 0 .4 1", "6 1 0 .6 0 .9 1"));
  expect_red_and_blue(pair("comment TextureFile red.ppm\ncomment texturefile deep blue.ppm\n",
                           uvs + "property int texnumber\n", "6 0 0 1 0 1 1 0", "6 1 0 0 0 1 1 1"));
  expect_red_and_blue(pair("comment TextureFile both.ppm\n",
                           "element multi_texture_vertex 2\nproperty uchar tx\nproperty float u\n"
                           "property float v\nelement multi_texture_face 2\nproperty uchar tx\n"
                           "property uint tn\nproperty list uchar int texture_vertex_indices\n",
                           "", "", "0 .2 0\n0 .7 0\n0 0 3 0 0 0\n0 0 3 1 1 1\n"));
}

TEST_F(Ply, FaceColoursAreReadInEveryRange) {
  for (const auto& [type, full] : {std::pair{"uchar", "255"}, std::pair{"ushort", "65535"},
                                   std::pair{"float", "1"}, std::pair{"double", "255"}}) {
    const std::string header = fmt::format(
        "property {0} red\nproperty {0} green\nproperty {0} blue\nproperty {0} alpha\n", type);
    expect_red_and_blue(
        pair("", header, fmt::format("{} 0 0 0", full), fmt::format("0 0 {} 0", full)));
    EXPECT_EQ(import_scene(folder / "a.ply", {}, log).materials.at(0).alpha_mode,
              AlphaMode::opaque);
  }
  expect_red_and_blue(
      pair("",
           "property int material_index\nelement material 2\nproperty uchar diffuse_red\n"
           "property uchar diffuse_green\nproperty uchar diffuse_blue\n",
           "0", "1", "255 0 0\n0 0 255\n"));
}

TEST_F(Ply, MapCoordinatesKeepTheirMillimetresInBothByteOrders) {
  const Corners corners = {{512345.131, 5412345.132, 300.5},
                           {512345.831, 5412345.132, 300.5},
                           {512345.131, 5412345.833, 300.25}};
  for (const bool is_big : {false, true}) {
    std::string file = fmt::format(
        "ply\r\nformat binary_{}_endian 1.0\r\nelement face 1\r\nproperty list short short "
        "vertex_index\r\n"
        "element vertex 3\r\nproperty double x\r\nproperty double y\r\nproperty double "
        "z\r\nend_header\r\n",
        is_big ? "big" : "little");
    const auto put = [&](auto number) {
      std::string bytes(as_text(ptm::bytes_of(number)));
      if (is_big) std::ranges::reverse(bytes);
      file += bytes;
    };
    for (const int number : {3, 0, 1, 2}) put(static_cast<int16_t>(number));
    for (const auto& corner : corners) std::ranges::for_each(corner, put);
    for (const Scene& scene : load_both("a.ply", file)) EXPECT_EQ(corners_of(scene), corners);
  }
}

TEST_F(Ply, StripsKeepOneWindingAndRestart) {
  const Scene scene =
      load("a.ply",
           "ply\nformat ascii 1.0\nelement vertex 4\nproperty int x\nproperty int y\n"
           "property int z\nelement tristrips 1\nproperty list int int vertex_indices\n"
           "end_header\n0 0 0\n1 0 0\n0 1 0\n1 1 0\n8 0 1 2 3 -1 0 1 3\n");
  const Mesh& mesh = scene.meshes.at(0);
  EXPECT_EQ(mesh.triangles.size(), 3);
  for (const Triangle& triangle : mesh.triangles) {
    const auto [a, b, c] = mesh.corners(triangle);
    EXPECT_GT(glm::cross(b - a, c - a).z, 0);
  }
}

TEST_F(Ply, WhatIsNotUsedIsNamed) {
  const Scene scene =
      load("a.ply", pair("comment made by hand 1\ncomment Offset 500 0 0\n",
                         "property float quality\nelement camera 1\nproperty float k\n", "1", "2",
                         "3\n4\n"));
  EXPECT_EQ(
      scene.left_out.summary(false),
      "PLY element 'camera', PLY property 'face quality', data after the last element and the "
      "comment 'Offset 500 0 0'");
}

TEST_F(Ply, RefusalsNameTheTrueCause) {
  const std::string start = "ply\nformat ascii 1.0\nelement vertex ";
  const std::string xyz = "\nproperty float x\nproperty float y\nproperty float z\n";
  EXPECT_THAT(refusal("a.ply", start + "1" + xyz + "end_header\n0 0 0\n"),
              HasSubstr("only points"));
  EXPECT_THAT(refusal("a.ply", start + "1" + xyz + "property float f_dc_0\nend_header\n0 0 0 0\n"),
              HasSubstr("Gaussian splat"));
  EXPECT_THAT(refusal("a.ply", start + "4000000000" + xyz + "end_header\n0 0 0\n"),
              HasSubstr("truncated"));
  EXPECT_THAT(refusal("a.ply", pair("", "property list uchar float texcoord\n", "2 0 0", "2 0 0")),
              HasSubstr("face 0 has 3 corners and 1 UVs"));
}

using Stl = ImportTest;

std::string binary_stl(std::string header, uint32_t count, std::array<uint16_t, 2> attributes) {
  header.resize(80, ' ');
  ByteWriter out;
  out.put(count);
  for (size_t i = 0; i < 2; ++i) {
    out.put(glm::vec3(0));
    for (const auto& [x, y, z] : std::span(kPair).subspan(3 * i, 3)) out.put(glm::vec3(x, y, z));
    out.put(attributes.at(i));
  }
  return header + std::string(as_text(out.bytes()));
}

TEST_F(Stl, BothDialectsOfColourAreRead) {
  using namespace std::string_literals;
  for (const std::string& file : {binary_stl("VisCAM", 2, {0xFC00, 0x801F}),
                                  binary_stl("COLOR=\0\0\xFF\xFF"s, 2, {0x001F, 0x8000})}) {
    for (const Scene& scene : load_both("a.stl", file)) EXPECT_EQ(colours_of(scene), kRedAndBlue);
  }
}

TEST_F(Stl, EveryWayOfSavingGivesTheSameTriangles) {
  const std::string facets =
      "FACET NORMAL -1.#IND 0 0\nOUTER LOOP\nVERTEX 0 0 0\nVERTEX 1,0 0 0\nVERTEX 1 1 0\nEND LOOP\n"
      "END FACET\nend solid\nsolid b\nfacet\nvertex 1 0 0\nvertex 2 0 0\nvertex 1 1 0\nendsolid";
  for (const std::string& file :
       {binary_stl("solid facet", 2, {}), binary_stl("solid", 0, {0x2020, 0x2020}),
        binary_stl("solid", 2, {}) + "\r\n", "\xEF\xBB\xBFsolid a\r\n" + facets}) {
    const Scene scene = load("a.STL", file);
    EXPECT_EQ(corners_of(scene), kPair);
    EXPECT_EQ(colours_of(scene), Colours(2, {255, 255, 255}));
    EXPECT_EQ(scene.left_out.summary(false), "");
  }
  EXPECT_THAT(refusal("a.stl", binary_stl("solid", 3, {})),
              HasSubstr("2 of the STL's 3 triangles"));
}

using Off = ImportTest;

TEST_F(Off, FaceColoursAreReadAndTheCountsMayTouchTheHeader) {
  for (const Scene& scene :
       load_both("a.off",
                 "OFF4 2 0\n0 0 0\n1 0 0\n1 1 0\n2 0 0\n3 0 1 2 255 0 0\n3 1 3 2 0.0 0.0 1.0\n")) {
    EXPECT_EQ(corners_of(scene), kPair);
    EXPECT_EQ(colours_of(scene), kRedAndBlue);
  }
}

class ThreeMf : public ImportTest {
 protected:
  /// The pair, standing up in Z.
  static std::string object(std::string_view own, std::string_view left, std::string_view right) {
    return fmt::format(
        R"(<object id="9" {}><mesh><vertices><vertex x="0" y="0" z="0"/><vertex x="100" y="0" z="0"/>
        <vertex x="100" y="0" z="100"/><vertex x="200" y="0" z="0"/></vertices><triangles>
        <triangle v1="0" v2="1" v3="2" {}/><triangle v1="1" v2="3" v3="2" {}/></triangles></mesh></object>)",
        own, left, right);
  }
  static std::string model(std::string_view resources, std::string_view item = R"(objectid="9")") {
    return fmt::format(
        R"(<model unit="centimeter"><resources>{}</resources><build><item {}/></build></model>)",
        resources, item);
  }
  static std::string package(const std::string& main,
                             std::map<std::string, std::string> more = {}) {
    more["3D/Main.model"] = main;
    more["_rels/.rels"] = R"(<Relationships><Relationship Type="a/thumbnail" Target="/a.png"/>
        <Relationship Type="a/3dmodel" Target="/3d/main.model"/></Relationships>)";
    return zip_of(more);
  }
};

TEST_F(ThreeMf, EachKindOfPropertyColoursItAndItsUnitAndAxisApply) {
  for (
      const std::string properties :
      {R"(<basematerials id="1"><base displaycolor="#FF000000"/><base displaycolor="#0000ff"/></basematerials>)",
       R"(<m:colorgroup id="1"><m:color color="#FF0000"/><m:color color="#0000FFFF"/></m:colorgroup>)",
       R"(<m:texture2d id="2" path="/my%20map.ppm"/><m:texture2dgroup id="1" texid="2">
           <m:tex2coord u="0.5" v="0.75"/><m:tex2coord u="0.5" v="0.25"/></m:texture2dgroup>)"}) {
    const std::string file =
        package(model(properties + object(R"(pid="1" pindex="0")", "", R"(pid="1" p1="1")")),
                {{"my map.ppm", "P3 1 2 255 255 0 0 0 0 255\n"}, {"a.png", "thumbnail"}});
    for (const Scene& scene : load_both("a.3mf", file)) {
      EXPECT_EQ(corners_of(scene), kPair);
      EXPECT_EQ(colours_of(scene), kRedAndBlue);
      EXPECT_EQ(scene.materials.at(0).alpha_mode, AlphaMode::opaque);
      EXPECT_EQ(scene.left_out.summary(false), "");
    }
  }
}

TEST_F(ThreeMf, ComponentsAreFoundInOtherPartsAndWhatIsNotUsedIsNamed) {
  const std::string file =
      package(model(R"(<b:beamlattice><b:beam/></b:beamlattice><object id="1"><components><component
               p:path="/3D/b.model" objectid="9" transform="2 0 0 0 2 0 0 0 2 40 0 0"/></components></object>)",
                    R"(objectid="1" transform=".5 0 0 0 .5 0 0 0 .5 -20 0 0")"),
              {{"3D/b.model", model(object("", R"(paint_color="4")", ""))}});
  for (const Scene& scene : load_both("a.3mf", file)) {
    EXPECT_EQ(corners_of(scene), kPair);
    EXPECT_EQ(scene.left_out.summary(false),
              "3MF attribute 'paint_color' and 3MF element 'beamlattice'");
  }
}

TEST_F(ThreeMf, BadPackagesAreRefusedWithTheirCause) {
  const std::string sound = package(model(object("", "", "")));
  std::string flipped = sound;
  flipped[sound.find("200")] = '3';
  EXPECT_THAT(refusal("a.3mf", flipped), HasSubstr("does not unpack"));
  EXPECT_THAT(refusal("a.3mf", sound.substr(0, sound.size() / 2)), HasSubstr("truncated"));
  EXPECT_THAT(refusal("a.3mf", package("<model>\n<a></b>")),
              AllOf(HasSubstr("main.model"), HasSubstr("line 2")));
  const auto holding = [](int id, int other) {
    return fmt::format(
        R"(<object id="{0}"><component objectid="{1}"/><component objectid="{1}"/></object>)", id,
        other);
  };
  EXPECT_THAT(refusal("a.3mf", package(model(holding(9, 9)))), HasSubstr("contain themselves"));
  std::string doubling = R"(<object id="50"/>)";
  for (int id = 9; id < 50; ++id) doubling += holding(id, id + 1);
  EXPECT_THAT(refusal("a.3mf", package(model(doubling))), HasSubstr("limit"));
}

}  // namespace
}  // namespace ptm::test
