#include "tests/support/oversized.h"

#include <fmt/core.h>

#include "formats/scene/map.h"
#include "formats/scene/names.h"
#include "lib/image/write.h"
#include "tests/support/images.h"
#include "tests/support/oversized_formats.h"
#include "tests/support/tools.h"

namespace ptm::test {
namespace {

using namespace std::string_literals;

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

}  // namespace

std::vector<Oversized> write_oversized(const TempFolder& folder) {
  std::vector<Oversized> all;
  const auto add = [&](const char* tool, const std::string& name, const std::string& content,
                       const std::string& cause) {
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

  for (const auto& [name, bytes, cause, map] : oversized_formats()) {
    if (!map.empty()) folder.write(scene::file_name_for(map, scene::kMapEnding), map);
    const bool is_cells = name.ends_with(".cells");
    add(is_cells ? "ptm-info" : "ptm-decode", name, as_string(bytes), cause);
    if (is_cells) all.back().command.resize(all.back().command.size() - 2);
  }
  return all;
}

}  // namespace ptm::test
