#include <fmt/core.h>

#include "lib/asset/export.h"
#include "lib/image/read.h"
#include "lib/image/write.h"
#include "tests/support/images.h"
#include "tests/support/importing.h"
#include "tests/support/rooms.h"
#include "tests/support/shapes.h"

namespace ptm::test {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

const std::string kTriangle =
    "v 0 0 0\nv 1.5 0 0\nv 0 1 0\nvt 0 0\nvt 2 0\nvt 0 0.25\nf 1/1 2/2 3/3\n";
const Corners kCorners = {{0, 0, 0}, {1.5, 0, 0}, {0, 1, 0}};

class Obj : public ImportTest {
 protected:
  Scene with_material(const std::string& statements) {
    folder.write("model/m.mtl", "newmtl m\n" + statements);
    return load("model/m.obj", "mtllib m.mtl\nusemtl m\n" + kTriangle);
  }
  const Bytes red = encode_png(plain_image({255, 0, 0}));
  const Bytes blue = encode_png(plain_image({0, 0, 255}));
};

TEST_F(Obj, UvsAreKeptOutsideTheUnitSquareAndRunDownTheImage) {
  const Scene scene = load("a.obj", kTriangle);
  EXPECT_EQ(corners_of(scene), kCorners);
  EXPECT_EQ(scene.meshes[0].vertices[1].uv[0], glm::vec2(2, 1));
  EXPECT_EQ(scene.meshes[0].vertices[2].uv[0], glm::vec2(0, 0.75F));
  EXPECT_TRUE(scene.materials[0].double_sided);
}

TEST_F(Obj, EveryWayOfSavingGivesTheSameTriangle) {
  std::string utf16 = "\xFF\xFE";
  for (const char letter : kTriangle) utf16 += {letter, '\0'};
  for (const std::string& saved :
       std::vector<std::string>{"\xEF\xBB\xBF" + kTriangle, utf16,
                                "v\t0 0 0  \r\nv 1.5e0 0 0\r\n\r\nv +0 1. 0 # top\r\nf 1 2 3",
                                "v 0 0 0\rv 1,5 0,0 0\rv 0 1 0\rf -3 -2 \\\r -1\r"}) {
    EXPECT_EQ(corners_of(load("a.obj", saved)), kCorners);
  }
}

TEST_F(Obj, ASpiralKeepsItsArea) {
  constexpr int kSide = 500;
  std::string text;
  std::string face = "f";
  std::vector<glm::dvec2> corners;
  for (int i = 0; i < 2 * kSide; ++i) {
    const double angle = 0.1 * std::min(i, (2 * kSide) - 1 - i);
    const double reach = (i < kSide ? 1.3 : 1) + (angle / 10);
    corners.emplace_back(reach * std::cos(angle), reach * std::sin(angle));
    text +=
        "v " + std::to_string(corners.back().x) + ' ' + std::to_string(corners.back().y) + " 0\n";
    face += ' ' + std::to_string(i + 1);
  }
  double area = 0;
  for (glm::dvec2 last = corners.back(); const glm::dvec2& corner : corners) {
    area += ((last.x * corner.y) - (last.y * corner.x)) / 2;
    last = corner;
  }
  EXPECT_NEAR(area_of(load("a.obj", text + face).meshes), area, 0.01);
}

TEST_F(Obj, AConcavePolygonKeepsItsAreaAndWinding) {
  // An L whose first corner does not see all the others.
  const Mesh mesh =
      load("a.obj", "v 3 1 0\nv 1 1 0\nv 1 3 0\nv 0 3 0\nv 0 0 0\nv 3 0 0\nf 1 2 3 4 5 6\n")
          .meshes[0];
  float area = 0;
  for (const Triangle& triangle : mesh.triangles) {
    const auto [a, b, c] = mesh.corners(triangle);
    EXPECT_GT(glm::cross(b - a, c - a).z, 0);
    area += glm::cross(b - a, c - a).z / 2;
  }
  EXPECT_EQ(area, 5);
}

TEST_F(Obj, MapCoordinatesKeepTheirMillimetres) {
  const Scene scene =
      load("a.obj",
           "v 5400000.301 2 700000.007\nv 5400010.302 2 700000\nv 5400000 9.003 700000\nf 1 2 3\n");
  EXPECT_EQ(
      corners_of(scene),
      (Corners{{5400000.301, 2, 700000.007}, {5400010.302, 2, 700000}, {5400000, 9.003, 700000}}));
}

TEST_F(Obj, WhatIsLeftOutIsCountedOrNamed) {
  const Scene scene = load("a.obj", kTriangle + "f 1/1 1/1 2/2\nl 1 2\np 1\n");
  EXPECT_EQ(scene.dropped_triangles, 1);
  EXPECT_THAT(log.warnings, HasSubstr("left out lines and points"));
}

TEST_F(Obj, BadInputIsRefusedWithItsCause) {
  EXPECT_THAT(refusal("a.obj", "v 0 0 0\nv nan 0 0\n"), HasSubstr("a.obj: line 2: 'nan' is NaN"));
  EXPECT_THAT(refusal("a.obj", kTriangle + "f 1 2 9\n"), HasSubstr("index 9 is out of range"));
  EXPECT_THAT(refusal("a.obj", kTriangle + "v 1 2"), HasSubstr("cut short"));
  EXPECT_THAT(refusal("a.obj", kTriangle + "f 1 2"), HasSubstr("truncated"));
  EXPECT_THAT(refusal("a.obj", "v 0 0 0\n"), HasSubstr("no triangles"));
  EXPECT_THAT(refusal("a.obj", ""), HasSubstr("empty"));
  EXPECT_THAT(refusal("notes.txt", "Nothing to see."), HasSubstr("not a model"));
  EXPECT_THAT(refusal("a.wrl", "#VRML V2.0 utf8\n"), HasSubstr("VRML"));
  EXPECT_THAT(refusal("a.pk3", "PK\3\4"), HasSubstr("Quake 3"));
}

TEST_F(Obj, TexturesAreFoundHoweverTheyAreSpelt) {
  for (const char* name : {"model/tex/wall.png", "model/my wall.png", "textures/far.png",
                           "model/cafe\xCC\x81.png", "library/kept.png", "model/Map #1.png"}) {
    folder.write(name, red);
  }
  options.texture_paths = {folder / "library"};
  for (const char* reference :
       {"tex\\wall.png", "\"my wall.png\"", "my%20wall.png", "TEX/Wall.PNG",
        R"(C:\Users\x\tex\wall.png)", "/home/x/wall.png", "../textures/far.png", "caf\xE9.png",
        "kept.png", "Map #1.png #note"}) {
    EXPECT_EQ(with_material(fmt::format("map_Kd {}\n", reference)).textures.at(0).file, red)
        << reference;
  }
  EXPECT_THAT(log.warnings, HasSubstr("for 'TEX/Wall.PNG'"));
}

TEST_F(Obj, TwoEquallyGoodTexturesAreAnError) {
  folder.write("model/a/wall.png", red);
  folder.write("model/b/wall.png", blue);
  EXPECT_THAT(failure_of([&] { with_material("map_Kd wall.png\n"); }),
              AllOf(HasSubstr("a/wall.png"), HasSubstr("b/wall.png")));
  EXPECT_EQ(with_material("map_Kd D:\\b\\wall.png\n").textures.at(0).file, blue);
}

TEST_F(Obj, MissingFilesAreAllListedOrReplaced) {
  const std::string statements = "map_Kd one.png\nmap_Ke two.png\n";
  EXPECT_THAT(failure_of([&] { with_material(statements); }),
              HasSubstr("cannot find 'one.png' and 'two.png'"));
  options.allow_missing = true;
  EXPECT_TRUE(looks_like_image(with_material(statements).textures.at(0).file));
  EXPECT_THAT(log.warnings, HasSubstr("going on without"));
}

TEST_F(Obj, OnlyImagesAreTakenAndEachOnce) {
  folder.write("model/a.png", red);
  folder.write("model/b.png", red);
  folder.write("secret.txt", "not for packing, and long enough");
  EXPECT_EQ(with_material("map_Kd a.png\nmap_Ke b.png\n").textures.size(), 1);
  EXPECT_THAT(failure_of([&] { with_material("map_Kd ../secret.txt\n"); }),
              HasSubstr("secret.txt: not an image"));
}

TEST_F(Obj, MapOptionsApplyOnEitherSideOfTheName) {
  folder.write("model/my wall.png", red);
  for (const char* line : {"map_Kd -s 2 4 -o 0.5 0.25 0 -clamp on my wall.png",
                           "map_Kd -bm 0.2 my wall.png -clamp on -o 0.5 0.25 -s 2 4 1"}) {
    const TextureUse expected{.wrap = {Wrap::clamp, Wrap::clamp},
                              .transform = {{0.5F, -3.25F}, {2, 4}}};
    EXPECT_TRUE(with_material(line).materials[0].texture(TextureRole::base_color) == expected)
        << line;
  }
}

TEST_F(Obj, AlphaCountsOnlyWhereTheMaterialSaysSo) {
  folder.write("model/leaf.png", encode_png(make_image({8, 8, 4, 8}, Picture::extremes)));
  folder.write("model/red.png", red);
  folder.write("model/half.png", encode_png(plain_image({100})));
  EXPECT_EQ(with_material("map_Kd leaf.png\nd 1\n").materials[0].alpha_mode, AlphaMode::opaque);
  EXPECT_EQ(with_material("map_Kd leaf.png\nmap_d leaf.png\n").materials[0].alpha_mode,
            AlphaMode::mask);
  EXPECT_EQ(with_material("Tr 0.25\n").materials[0].base_color.a, 0.75F);
  const Scene merged = with_material("map_Kd red.png\nmap_d half.png\n");
  EXPECT_EQ(merged.materials[0].alpha_mode, AlphaMode::blend);
  EXPECT_TRUE(decode_image(merged.textures.at(0).file, "", log) == plain_image({255, 0, 0, 100}));
}

using OtherFormats = ImportTest;

std::string binary_ply(std::string_view line_end, float first_x) {
  std::string header;
  for (const char* line :
       {"ply", "format binary_little_endian 1.0", "element vertex 3", "property float x",
        "property float y", "property float z", "element face 1",
        "property list uchar int vertex_indices", "end_header"}) {
    header += line + std::string(line_end);
  }
  ByteWriter data;
  data.put(std::array<float, 9>{first_x, 0, 0, 1.5F, 0, 0, 0, 1, 0});
  data.put(uint8_t{3});
  data.put(std::array<int32_t, 3>{0, 1, 2});
  return header + std::string(as_text(data.bytes()));
}

TEST_F(OtherFormats, BinaryPlyMayStartWithANewline) {
  for (const char* line_end : {"\n", "\r\n"}) {
    for (const uint32_t bits : {0U, 0x0AU, 0x0A0AU, 0x0DU}) {
      EXPECT_EQ(corners_of(load("a.ply", binary_ply(line_end, std::bit_cast<float>(bits)))),
                kCorners)
          << bits;
    }
  }
  const std::string whole = binary_ply("\n", 0);
  EXPECT_THAT(refusal("a.ply", whole.substr(0, whole.size() - 3)), HasSubstr("truncated"));
}

TEST_F(OtherFormats, VerticesThatDifferOnlyInColourStayApart) {
  const Scene scene = load("a.ply", R"(ply
format ascii 1.0
element vertex 4
property float x
property float y
property float z
property uchar red
property uchar green
property uchar blue
element face 2
property list uchar int vertex_indices
end_header
0 0 0 255 0 0
0 0 0 0 0 255
1 0 0 255 0 0
0 1 0 255 0 0
3 0 2 3
3 1 3 2
)");
  const Mesh& mesh = scene.meshes.at(0);
  EXPECT_EQ(mesh.vertices[mesh.triangles.at(0)[0]].color, glm::vec4(1, 0, 0, 1));
  EXPECT_EQ(mesh.vertices[mesh.triangles.at(1)[0]].color, glm::vec4(0, 0, 1, 1));
}

TEST_F(OtherFormats, AnIndexOutOfRangeIsNotMendedSilently) {
  EXPECT_THAT(refusal("a.off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 9\n"),
              HasSubstr("out of range"));
  EXPECT_THAT(refusal("a.ac",
                      "AC3Db\nOBJECT poly\nnumvert 3\n0 0 0\n1 0 0\n0 1 0\nnumsurf 1\n"
                      "SURF 0x0\nrefs 3\n9 0 0\n1 0 0\n2 0 0\nkids 0\n"),
              HasSubstr("out of range"));
}

TEST_F(OtherFormats, StlIsReadAndUpTurnsIt) {
  const char* stl =
      "solid s\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1.5 0 0\nvertex 0 1 "
      "0\nendloop\nendfacet\nendsolid s\n";
  EXPECT_EQ(corners_of(load("a.stl", stl)), kCorners);
  EXPECT_THAT(refusal("a.stl", std::string(stl, std::strstr(stl, "endsolid"))),
              HasSubstr("truncated"));
  options.up = UpAxis::z;
  EXPECT_EQ(corners_of(load("a.stl", stl)), (Corners{{0, 0, 0}, {1.5, 0, 0}, {0, 0, -1}}));
}

TEST_F(OtherFormats, ColladaAxisAndUnitApplyUnlessOverridden) {
  const char* dae =
      R"(<?xml version="1.0"?><COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
    <asset><unit meter="0.01"/><up_axis>Z_UP</up_axis></asset>
    <library_geometries><geometry id="g"><mesh><source id="p"><float_array id="a" count="9">0 0 0 150 0 0 0 0 100</float_array>
    <technique_common><accessor source="#a" count="3" stride="3"><param name="X" type="float"/><param name="Y" type="float"/>
    <param name="Z" type="float"/></accessor></technique_common></source><vertices id="v"><input semantic="POSITION" source="#p"/>
    </vertices><triangles count="1"><input semantic="VERTEX" source="#v" offset="0"/><p>0 1 2</p></triangles></mesh></geometry>
    </library_geometries><library_visual_scenes><visual_scene id="s"><node id="n"><instance_geometry url="#g"/></node></visual_scene>
    </library_visual_scenes><scene><instance_visual_scene url="#s"/></scene></COLLADA>)";
  EXPECT_EQ(corners_of(load("a.dae", dae)), kCorners);
  options.up = UpAxis::z;
  EXPECT_EQ(corners_of(load("a.dae", dae)), kCorners);
  options.up = UpAxis::y;
  EXPECT_EQ(corners_of(load("a.dae", dae)), (Corners{{0, 0, 0}, {1.5, 0, 0}, {0, 0, 1}}));
}

constexpr const char* kFbx = R"(; FBX 7.4.0 project file
FBXHeaderExtension: {
 FBXVersion: 7400
}
GlobalSettings: {
 Properties70: {
  P: "UpAxis", "int", "Integer", "",2
  P: "UnitScaleFactor", "double", "Number", "",1
 }
}
Objects: {
 Geometry: 1, "Geometry::g", "Mesh" {
  Vertices: *9 {
   a: 0,0,0,150,0,0,0,0,100
  }
  PolygonVertexIndex: *3 {
   a: 0,1,-3
  }
  LayerElementMaterial: 0 {
   MappingInformationType: "AllSame"
   ReferenceInformationType: "IndexToDirect"
   Materials: *1 {
    a: 0
   }
  }
  Layer: 0 {
   LayerElement: {
    Type: "LayerElementMaterial"
    TypedIndex: 0
   }
  }
 }
 Model: 2, "Model::m", "Mesh" {
  Version: 232
 }
 Material: 3, "Material::m", "" {
 }
 Texture: 4, "Texture::inside", "" {
  RelativeFilename: "inside.pgm"
 }
 Video: 5, "Video::inside", "Clip" {
  RelativeFilename: "inside.pgm"
  Content: , "UDUgMSAxIDI1NSBB"
 }
 Texture: 6, "Texture::outside", "" {
  RelativeFilename: "D:\maps\Glow.pgm"
 }
}
Connections: {
 C: "OO",2,0
 C: "OO",1,2
 C: "OO",3,2
 C: "OP",4,3,"DiffuseColor"
 C: "OO",5,4
 C: "OP",6,3,"EmissiveColor"
}
)";

TEST_F(OtherFormats, FbxAxisAndUnitApplyAndItsTexturesAreEmbeddedOrFound) {
  folder.write("maps/glow.pgm", "P5 1 1 255 B");
  const Scene scene = load("a.fbx", kFbx);
  EXPECT_EQ(corners_of(scene), kCorners);
  EXPECT_EQ(as_text(scene.textures.at(0).file), "P5 1 1 255 A");
  EXPECT_EQ(as_text(scene.textures.at(1).file), "P5 1 1 255 B");
}

TEST_F(OtherFormats, WhatIsExportedImportsAsItWas) {
  const Scene scene =
      import_scene(write_rooms(folder, {Partition::glass, Partition::cut_out}), options, log);
  for (const char* ending : {".glb", ".obj", ".ply"}) {
    const fs::path path = folder / (std::string("out/my copy") + ending);
    export_scene(scene, model_file_type(ending).value_or(ModelFileType::glb), path);
    const Scene copy = import_scene(path, options, log);
    EXPECT_TRUE(corners_of(copy) == corners_of(scene)) << ending;
    if (ending_of(path) == ".ply") continue;
    ASSERT_EQ(copy.materials.size(), scene.materials.size());
    for (size_t i = 0; i < scene.materials.size(); ++i) {
      Material material = copy.materials[i];
      material.name = scene.materials[i].name;
      EXPECT_TRUE(material == scene.materials[i]) << ending << ' ' << material.name;
    }
  }
}

}  // namespace
}  // namespace ptm::test
