#include "tests/support/oversized.h"

#include <fmt/core.h>

#include "formats/cells/cells.h"
#include "formats/common/zstd.h"
#include "formats/model/units.h"
#include "formats/ptm/encode.h"
#include "formats/ptm/header.h"
#include "formats/scene/map.h"
#include "formats/scene/root.h"
#include "formats/spiht/header.h"
#include "lib/image/write.h"
#include "tests/support/images.h"
#include "tests/support/tools.h"

namespace ptm::test {
namespace {

using namespace std::string_literals;

constexpr ImageShape kLargest{32768, 16384, 4, 16};

std::string repeated(const std::string& text, size_t count) {
  std::string all;
  for (size_t i = 0; i < count; ++i) all += text;
  return all;
}

std::string as_string(ByteSpan bytes) { return std::string(as_text(bytes)); }

std::string huge_jpeg() {
  std::string file = as_string(jpeg_of(make_image({8, 8, 3, 8}), JpegKind::progressive));
  return file.replace(file.find("\xFF\xC2") + 5, 4, "\x40\x00\x7F\xFF"s);
}

std::string jpeg_of_many_scans() {
  constexpr size_t kPrecision = 13;
  std::string file = as_string(jpeg_of(make_image({8, 8, 3, 8}), JpegKind::progressive));
  const size_t scan = file.find("\xFF\xDA");
  // A scan that leaves no bits for later may be repeated.
  file[scan + kPrecision] = 0;
  return file.substr(0, scan) +
         repeated(file.substr(scan, file.find("\xFF\xC4", scan) - scan), 200) + "\xFF\xD9";
}

std::string empty_bmp() {
  ByteWriter fields;
  fields.put(std::array<uint32_t, 13>{0, 0, 58, 40, 32768, 16384, 0x8'0001, 1});
  return "BM" + as_string(fields.bytes()) + "\0\0\0\0\0\1"s;
}

std::string gltf(const std::string& accessor, const std::string& primitive, size_t primitives,
                 const std::string& node) {
  return fmt::format(
      R"({{"asset":{{"version":"2.0"}},"nodes":[{{"mesh":0{}}}],"meshes":[{{"primitives":[{}{}]}}],
          "accessors":[{{"componentType":5126,"type":"VEC3",{}}}]}})",
      node, repeated(primitive + ',', primitives - 1), primitive, accessor);
}

std::string huge_ptm() {
  ByteWriter fields;
  write_shape(fields, kLargest);
  const std::vector<SectionContent> levels(kLargest.level_count(), {lossless::kLevelTag, Bytes(8)});
  return as_string(write_container(lossless::kFormat, fields.bytes(), levels));
}

std::string huge_spiht() {
  ByteWriter fields;
  spiht::write_coding(fields, {kLargest});
  fields.grow(3);
  return as_string(write_container(spiht::kFormat, fields.bytes(), {{spiht::kStreamTag, {}}}));
}

/// With no more than a description, which has no textures and that content after them.
std::string model_of(const std::string& materials) {
  ByteWriter content;
  content.varint(0);
  content.sized(as_bytes(materials));
  const Bytes frame = zstd_compress(content.bytes(), 1);
  ByteWriter stream;
  stream.put(static_cast<uint32_t>(frame.size()));
  stream.append(frame);
  const model::Unit unit{0, {{model::kDescriptionStream, stream.bytes().size()}}};
  return as_string(
      model::write_units(model::kModelFormat, 1 << 20, {&unit, 1}, std::array{stream.bytes()}));
}

std::string cells_of_many_triangles() {
  ByteWriter fields;
  fields.grow(sizeof(Cells::origin) + sizeof(Cells::fingerprint));
  fields.varint(4'000'000'000);
  return as_string(write_container(kCellsFormat, fields.bytes(), {}));
}

/// Writes the map, and gives the root.
std::string scene_of_many_textures(const TempFolder& folder) {
  ByteWriter content;
  content.put(int8_t{0});
  content.varint(60'000'000);
  content.grow(60'000'001);
  const Bytes map =
      write_container(scene::kMapFormat, {}, {{'M', zstd_compress(content.bytes(), 1)}});
  const scene::Root root{.map_file = scene::file_name_for(map, scene::kMapEnding),
                         .viewpoints = {{}}};
  folder.write(root.map_file, map);
  return as_string(scene::encode_root(root));
}

}  // namespace

std::vector<Oversized> write_oversized(const TempFolder& folder) {
  std::vector<Oversized> all;
  const auto add = [&](const char* tool, const char* name, const std::string& content,
                       const char* cause) {
    folder.write(name, content);
    all.push_back(
        {name,
         {"prlimit", "--as=4000000000", tool_folder() / tool, name, "-j", "2", "-o", "out"},
         cause});
  };
  add("ptm-encode", "wide.pgm", "P5 65537 1 255\n", "past the limit of 65536");
  add("ptm-encode", "empty.ppm", "P6 32768 16384 65535\n", "truncated");
  add("ptm-encode", "empty.tga", "\0\0\x0A\0\0\0\0\0\0\0\0\0\0\x80\0\x40\x20\x08"s, "truncated");
  add("ptm-encode", "empty.psd",
      "8BPS\0\1\0\0\0\0\0\0\0\4\0\0\x40\0\0\0\x70\0\0\x10\0\3"s + std::string(14, 0), "truncated");
  add("ptm-encode", "empty.bmp", empty_bmp(), "too few");
  add("ptm-encode", "empty.gif",
      "GIF89a\0\x80\0\x40\x80\0\0\0\0\0\1\1\1,\0\0\0\0\1\0\1\0\0\2\2D\1\0;"s, "too few");
  add("ptm-encode", "chunk.png",
      as_string(encode_png(plain_image({0}))).substr(0, 33) + "\x7F\xFF\xFF\xF0tEXt", "truncated");
  add("ptm-encode", "empty.jpg", huge_jpeg(), "truncated");
  add("ptm-encode", "scans.jpg", jpeg_of_many_scans(), "100 scans");

  const std::string points = R"({"attributes":{"POSITION":0}})";
  const std::string copies =
      R"(,"extensions":{"EXT_mesh_gpu_instancing":{"attributes":{"SCALE":0}}})";
  const std::string deep = repeated("[", 500'000);
  add("ptm-mesh", "primitives.gltf", gltf(R"("count":3000000)", points, 200, ""),
      "100000000 triangles");
  add("ptm-mesh", "zeros.gltf", gltf(R"("count":2000000)", points, 50, ""), "without data");
  add("ptm-mesh", "copies.gltf", gltf(R"("count":30000)", points, 1, copies),
      "100000000 triangles");
  add("ptm-mesh", "deep.gltf", R"({"asset":)" + deep, "64 levels");
  add("ptm-mesh", "polygon.obj", "v 0 0 0\nf" + repeated(" 1", 20'001), "20000 corners");
  add("ptm-mesh", "empty.ply",
      "ply\nformat ascii 1.0\nelement vertex 4000000000\nproperty float x\nend_header\n",
      "truncated");

  add("ptm-decode", "empty.ptm", huge_ptm(), "corrupt");
  add("ptm-decode", "empty.spiht", huge_spiht(), "too few");
  add("ptm-decode", "materials.ptmodel", model_of('[' + repeated("{},", 1'000'000) + "{}]"),
      "65535 materials");
  add("ptm-decode", "text.ptmodel", model_of('[' + repeated("0,", 30'000'000)),
      "bytes of materials");
  add("ptm-decode", "deep.ptmodel", model_of(deep), "64 levels");
  add("ptm-decode", "textures.json", scene_of_many_textures(folder), "65535 textures");
  add("ptm-decode", "deep.json", R"({"format":"ptm-scene","x":)" + deep + R"("checksum"})",
      "64 levels");
  add("ptm-info", "triangles.cells", cells_of_many_triangles(), "100000000 triangles");
  all.back().command.resize(all.back().command.size() - 2);
  return all;
}

}  // namespace ptm::test
