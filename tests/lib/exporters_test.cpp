// OBJ, FBX and others as their exporters mean them, where that is not what their specs say.

#include <fmt/core.h>

#include "tests/support/importing.h"

namespace ptm::test {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

class Exported : public ImportTest {
 protected:
  Exported() {
    folder.write("red.ppm", kRedPpm);
    folder.write("rough.pgm", "P2 1 1 255 51\n");
    folder.write("shine.pgm", "P2 1 1 255 51\n");
    folder.write("metal.pgm", "P2 1 1 255 204\n");
  }

  /// Two triangles, each in a UDIM tile of its own.
  static constexpr std::string_view kPoints =
      "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 2 0 0\nvt .5 .5\nvt 1.5 .5\n";
  static std::string pair(std::string_view start = "mtllib a.mtl\nusemtl m\n") {
    return fmt::format("{}{}f 1/1 2/1 3/1\nf 2/2 4/2 3/2\n", start, kPoints);
  }
  Scene with_mtl(std::string_view statements, std::string_view start = "") {
    folder.write("a.mtl", fmt::format("{}newmtl m\n{}", start, statements));
    return load("a.obj", pair());
  }
  static glm::ivec4 map_of(const Scene& scene, TextureRole role, glm::vec2 uv = {}) {
    return texel_of(scene, scene.materials.at(0).texture(role).value(), uv);
  }

  /// Two triangles, the second with those properties of its node and its material.
  static std::string fbx(std::string_view node, std::string_view material,
                         const std::map<std::string, std::string>& maps = {}) {
    std::string objects;
    std::string links;
    for (const int i : {1, 2}) {
      objects += fmt::format(
          "Geometry: {0}1, \"Geometry::g\", \"Mesh\" {{\nVertices: *9 {{\na: "
          "{0},0,0,3,0,0,3,1,0\n}}\n"
          "PolygonVertexIndex: *3 {{\na: 0,1,-3\n}}\nLayerElementMaterial: 0 {{\n"
          "MappingInformationType: \"AllSame\"\nReferenceInformationType: \"IndexToDirect\"\n"
          "Materials: *1 {{\na: 0\n}}\n}}\nLayer: 0 {{\nLayerElement: {{\nType: "
          "\"LayerElementMaterial\"\n"
          "TypedIndex: 0\n}}\n}}\n}}\nModel: {0}2, \"Model::n{0}\", \"Mesh\" {{\nProperties70: "
          "{{\n{1}\n}}\n}}\n"
          "Material: {0}3, \"Material::m{0}\", \"\" {{\nProperties70: {{\n{2}\n}}\n}}\n",
          i, i == 2 ? node : "", i == 2 ? material : "");
      links += fmt::format("C: \"OO\",{0}2,0\nC: \"OO\",{0}1,{0}2\nC: \"OO\",{0}3,{0}2\n", i);
    }
    for (int id = 50; const auto& [slot, file] : maps) {
      objects += fmt::format("Texture: {}, \"Texture::t\", \"\" {{\nRelativeFilename: \"{}\"\n}}\n",
                             id, file);
      links += fmt::format("C: \"OP\",{},23,\"{}\"\n", id++, slot);
    }
    return fmt::format(
        "; FBX 7.4.0 project file\nFBXHeaderExtension: {{\nFBXVersion: 7400\n}}\nObjects: "
        "{{\n{}}}\n"
        "Connections: {{\n{}}}\n",
        objects, links);
  }

  static std::string dxf(std::string_view entities, int unit = 0) {
    return fmt::format(
        "0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n{}\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n{}"
        "0\nENDSEC\n0\nEOF\n",
        unit, entities);
  }
  static std::string dxf_face(double x) {
    return fmt::format(
        "0\n3DFACE\n10\n{0}\n20\n0\n30\n0\n11\n{1}\n21\n0\n31\n0\n12\n{0}\n22\n0\n32\n100\n"
        "13\n{0}\n23\n0\n33\n100\n",
        x, x + 100);
  }
};

TEST_F(Exported, TrOfOneIsOpaqueUnlessTheFileAlsoHasZeroAndTheInvisibleGetsAWarning) {
  EXPECT_EQ(with_mtl("Tr 1\n").materials.at(0).alpha_mode, AlphaMode::opaque);
  EXPECT_THAT(log.warnings, HasSubstr("took 'Tr 1' for opaque"));
  EXPECT_EQ(with_mtl("Tr 0.25\nnewmtl n\nTr 1\n").materials.at(0).base_color.a, 0.25);
  EXPECT_EQ(with_mtl("Tr 0.25\nnewmtl n\nTr 1\nnewmtl o\nTr 0\n").materials.at(0).base_color.a,
            0.75);
  EXPECT_THAT(log.warnings, Not(HasSubstr("invisible")));
  with_mtl("d 0\n");
  EXPECT_THAT(std::exchange(log.warnings, ""), HasSubstr("is invisible"));
  import_model(folder / "a.obj", options, log);
  EXPECT_THAT(log.warnings, HasSubstr("is invisible"));
}

TEST_F(Exported, RoughnessAndMetalnessMapsBecomeOne) {
  using enum TextureRole;
  const Scene scene = with_mtl("map_Pr rough.pgm\nmap_Pm metal.pgm\nmap_Ks red.ppm\n");
  EXPECT_EQ(map_of(scene, metallic_roughness), glm::ivec4(0, 51, 204, 255));
  EXPECT_EQ(scene.materials[0].metallic, 1);
  EXPECT_EQ(texel_of(scene, scene.materials[0].extension_textures.at(0)),
            glm::ivec4(255, 0, 0, 255));
  EXPECT_EQ(scene.left_out.summary(true), "");
  EXPECT_EQ(map_of(with_mtl("map_Ns shine.pgm\n"), metallic_roughness).g, 204);
  EXPECT_EQ(map_of(with_mtl("map_Ns shine.pgm\nmap_refl metal.pgm\n", "# Blender 4.2 MTL File\n"),
                   metallic_roughness),
            glm::ivec4(0, 51, 204, 255));
  EXPECT_FLOAT_EQ(with_mtl("Ks .5 .5 .5\nNs 250\n").materials.at(0).roughness, 0.5);
  EXPECT_EQ(with_mtl("Ks 0 0 0\nNs 250\n").materials.at(0).roughness, 1);
  EXPECT_THAT(with_mtl("map_Ks gone.png\n").left_out.summary(false), HasSubstr("'gone.png'"));
}

TEST_F(Exported, ABumpMapIsConvertedOnlyIfItHasHeights) {
  // It rises by a quarter of four texels for each texel to the right and down.
  folder.write("slope.pgm", "P2 3 3 4  0 1 2  1 2 3  2 3 4\n");
  const Scene scene = with_mtl("bump -bm 0.5 slope.pgm\n");
  EXPECT_EQ(map_of(scene, TextureRole::normal, {0.5, 0.5}), glm::ivec4(54, 201, 201, 255));
  EXPECT_EQ(scene.materials[0].normal_scale, 0.5);
  folder.write("normals.ppm", "P3 1 1 255 120 130 250\n");
  EXPECT_EQ(map_of(with_mtl("map_Bump normals.ppm\n"), TextureRole::normal),
            glm::ivec4(120, 130, 250, 255));
}

TEST_F(Exported, UdimTilesAreFoundHoweverTheyAreNamed) {
  for (const char* name : {"s.1001.ppm", "s_u1_v1.ppm"}) folder.write(name, kRedPpm);
  for (const char* name : {"s.1002.ppm", "s_u2_v1.ppm"}) folder.write(name, kBluePpm);
  for (const char* name : {"s.<UDIM>.ppm", "s.%(UDIM)d.ppm", "s_<UVTILE>.ppm", "s.1001.ppm"}) {
    folder.write("a.mtl", fmt::format("newmtl m\nmap_Kd {}\n", name));
    for (const Scene& scene : load_both("a.obj", pair()))
      EXPECT_EQ(colours_of(scene), kRedAndBlue) << name;
  }
  EXPECT_THAT(load("a.fbx", fbx("", "", {{"DiffuseColor", "s.1001.ppm"}})).left_out.summary(false),
              HasSubstr("UDIM"));
  EXPECT_THAT(refusal("a.fbx", fbx("", "", {{"DiffuseColor", "s.<UDIM>.ppm"}})),
              HasSubstr("UDIM tiles"));
}

TEST_F(Exported, VertexColoursAreAsGivenInStatementsAndInComments) {
  for (const char* points :
       {"v 0 0 0 200 128 30\nv 1 0 0 200 128 30\nv 0 1 0 200 128 30\n",
        "v 0 0 0\nv 1 0 0\nv 0 1 0\n#MRGB ffc8801effc8801e\n#MRGB 00c8801e\n"}) {
    for (const Scene& scene : load_both("a.obj", std::string(points) + "f 1 2 3\n"))
      EXPECT_EQ(colours_of(scene), (Colours{{200, 128, 30}}));
  }
}

TEST_F(Exported, EachQuirkGivesTheCleanResult) {
  using namespace std::string_literals;
  const Scene clean = with_mtl("map_Kd red.ppm\n");
  const std::string start = "mtllib a.mtl\nusemtl m\n";
  for (const std::string& file :
       {pair("mtllib a.mtl\nusemtl\u00A0m\n"), pair("mtllib a.mtl\n\uFEFFusemtl m\n"),
        pair("usemtl m\n"), pair() + "\0\0\x1A"s,
        pair(start + "vn nan nan nan\nvn -1.#IND00 0 0\nvn 0 0\\\n 1\n"),
        start + std::string(kPoints) + "f 1/1/0 2/1/0 3/1/0\nf 2/2/0 4/2/0 3/2/0\n"}) {
    const Scene scene = load("a.obj", file);
    EXPECT_EQ(corners_of(scene), corners_of(clean)) << file;
    EXPECT_EQ(colours_of(scene), Colours(2, {255, 0, 0})) << file;
    EXPECT_EQ(scene.left_out.summary(true), "") << file;
  }
}

TEST_F(Exported, WhatObjAndMtlSayAndIsNotUsedIsNamed) {
  folder.write("a.mtl",
               "newmtl m\ndecal red.ppm\nPc 0\nPs 0.5\nKa 1 1 1\nnewmtl unused\nrefl red.ppm\n");
  for (const Scene& scene :
       load_both("a.obj", "# Offset 500 0 0\n# 4 vertices\nvc 1 0 0\n" + pair())) {
    EXPECT_EQ(scene.left_out.summary(true),
              "MTL statement 'decal', MTL statement 'ps', OBJ statement 'vc' and the comment "
              "'Offset 500 0 0'");
  }
}

TEST_F(Exported, FacesThatAreBackToBackEachShowFromTheirOwnSide) {
  folder.write("a.mtl", "newmtl front\nnewmtl back\nnewmtl lone\n");
  for (const Scene& scene :
       load_both("a.obj",
                 "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 0 1\nusemtl front\n"
                 "f 1 2 3 4\nusemtl back\nf 4 3 2 1\nusemtl lone\nf 1 2 5\n")) {
    for (const Material& material : scene.materials)
      EXPECT_EQ(material.double_sided, material.name == "lone");
  }
}

TEST_F(Exported, FbxHiddenNodesTransparencyAndMapsAreAsItsAuthorSawThem) {
  for (const Scene& scene :
       load_both("a.fbx", fbx(R"(P: "Visibility", "Visibility", "", "A",0)", ""))) {
    EXPECT_EQ(corners_of(scene).size(), 3);
    EXPECT_EQ(scene.left_out.summary(false), "hidden meshes");
  }
  const std::string file = fbx("", R"(P: "TransparencyFactor", "Number", "", "A",0.75)",
                               {{"ShininessExponent", "shine.pgm"},
                                {"ReflectionFactor", "metal.pgm"},
                                {"AmbientColor", "red.ppm"}});
  for (const Scene& scene : load_both("a.fbx", file)) {
    const Material& material = scene.materials.at(1);
    EXPECT_EQ(material.base_color.a, 0.25);
    EXPECT_EQ(texel_of(scene, material.texture(TextureRole::metallic_roughness).value()),
              glm::ivec4(0, 51, 204, 255));
    EXPECT_EQ(scene.left_out.summary(false), "the map 'red.ppm'");
  }
}

TEST_F(Exported, DxfUnitsApplyAndWhatAssimpSkipsOrRoundsIsNamed) {
  const Scene scene = load("a.dxf", dxf(dxf_face(0) + "0\nCIRCLE\n", 5));
  EXPECT_EQ(corners_of(scene), (Corners{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}));
  EXPECT_EQ(scene.left_out.summary(false), "DXF entity 'CIRCLE'");
  EXPECT_THAT(load("a.dxf", dxf(dxf_face(5412345.13))).left_out.summary(false),
              HasSubstr("rounded"));
  EXPECT_THAT(refusal("a.dxf", dxf("0\n3DSOLID\n")),
              AllOf(HasSubstr("3DSOLID"), HasSubstr("export it")));
}

TEST_F(Exported, WhatIsNotReadIsNamedWithWhatToDo) {
  EXPECT_THAT(refusal("a.usdz", zip_of({{"a.usda", "#usda"}})),
              AllOf(HasSubstr("USDZ"), HasSubstr("Blender")));
  EXPECT_THAT(refusal("a.zip", zip_of({{"a.txt", "."}, {"b/c.gltf", "{}"}})),
              HasSubstr("unpack it, and give 'b/c.gltf'"));
  EXPECT_THAT(refusal("a.ifc", "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4X3'));"),
              HasSubstr("IfcConvert"));
  EXPECT_THAT(refusal("a.glb", "\n\n<!DOCTYPE html>\n<html>"), HasSubstr("web page"));
}

}  // namespace
}  // namespace ptm::test
