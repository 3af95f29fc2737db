#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <set>

#include "formats/common/hash.h"
#include "lib/asset/export.h"
#include "lib/asset/export_formats.h"
#include "lib/base/files.h"
#include "lib/image/read.h"

namespace ptm {
namespace {

/// OBJ has no quoting, so a name must be one plain word.
std::string as_word(std::string name) {
  std::ranges::replace_if(
      name, [](char c) { return static_cast<uint8_t>(c) <= ' ' || c == '#' || c == '\\'; }, '_');
  return name;
}

std::string material_word(const Scene& scene, size_t index) {
  return fmt::format("{}_{}", index, as_word(scene.materials[index].name));
}

std::string map_line(std::string_view keyword, const TextureUse& use,
                     std::span<const OutputFile> textures) {
  std::string line(keyword);
  if (use.wrap[0] == Wrap::clamp && use.wrap[1] == Wrap::clamp) line += " -clamp on";
  if (const UvTransform& t = use.transform; t != UvTransform()) {
    line += fmt::format(" -s {} {} 1 -o {} {} 0", t.scale.x, t.scale.y, t.offset.x,
                        1 - t.scale.y - t.offset.y);
  }
  return fmt::format("{} {}\n", line, textures[use.texture].path.filename().string());
}

std::string mtl_text(const Scene& scene, std::span<const OutputFile> textures) {
  std::string text;
  for (size_t i = 0; i < scene.materials.size(); ++i) {
    const Material& m = scene.materials[i];
    text += fmt::format("newmtl {}\nKd {} {} {}\nKe {} {} {}\nPm {}\nPr {}\n",
                        material_word(scene, i), m.base_color.r, m.base_color.g, m.base_color.b,
                        m.emissive.r, m.emissive.g, m.emissive.b, m.metallic, m.roughness);
    if (m.alpha_mode != AlphaMode::opaque) text += fmt::format("d {}\n", m.base_color.a);
    if (const auto& use = m.texture(TextureRole::base_color)) {
      text += map_line("map_Kd", *use, textures);
      if (m.alpha_mode != AlphaMode::opaque) text += map_line("map_d", *use, textures);
    }
    if (const auto& use = m.texture(TextureRole::emissive))
      text += map_line("map_Ke", *use, textures);
    if (const auto& use = m.texture(TextureRole::normal)) text += map_line("norm", *use, textures);
  }
  return text;
}

std::string obj_text(const Scene& scene, const fs::path& mtl) {
  std::string text = fmt::format("mtllib {}\n", mtl.filename().string());
  size_t positions = 1;
  size_t uvs = 1;
  size_t normals = 1;
  for (const Mesh& mesh : flatten(scene)) {
    const Attributes& has = mesh.attributes;
    for (const Vertex& v : mesh.vertices) {
      const glm::dvec3 p = scene.origin + glm::dvec3(v.position);
      const glm::vec3 c = srgb(v.color);
      text += fmt::format("v {} {} {}{}\n", p.x, p.y, p.z,
                          has.colors ? fmt::format(" {} {} {}", c.r, c.g, c.b) : "");
      if (has.uv_sets > 0) text += fmt::format("vt {} {}\n", v.uv[0].x, 1 - v.uv[0].y);
      if (has.normals) text += fmt::format("vn {} {} {}\n", v.normal.x, v.normal.y, v.normal.z);
    }
    text += fmt::format("usemtl {}\n", material_word(scene, mesh.material));
    for (const Triangle& triangle : mesh.triangles) {
      text += 'f';
      for (const uint32_t i : triangle) {
        text += fmt::format(" {}", positions + i);
        if (has.uv_sets > 0) text += fmt::format("/{}", uvs + i);
        if (has.normals) text += fmt::format("{}/{}", has.uv_sets > 0 ? "" : "/", normals + i);
      }
      text += '\n';
    }
    positions += mesh.vertices.size();
    uvs += has.uv_sets > 0 ? mesh.vertices.size() : 0;
    normals += has.normals ? mesh.vertices.size() : 0;
  }
  return text;
}

}  // namespace

std::vector<OutputFile> obj_files(const Scene& scene, const fs::path& path) {
  const std::string stem = as_word(path.stem().string());
  std::vector<OutputFile> files;
  files.reserve(scene.textures.size() + 2);
  for (const TextureSource& texture : scene.textures) {
    files.push_back({path.parent_path() /
                         fmt::format("{}_{}{}", stem, files.size(), image_ending(texture.file)),
                     texture.file});
  }
  const std::string credit = fmt::format("# Written by ptm for model {}\n",
                                         content_name(as_bytes(path.filename().native())));
  const fs::path mtl = path.parent_path() / (stem + ".mtl");
  files.push_back({mtl, to_bytes(as_bytes(credit + mtl_text(scene, files)))});
  // The user named only the OBJ file, so the others replace nothing but our own earlier ones.
  const bool written_before =
      fs::exists(mtl) && as_text(read_range(mtl, {0, credit.size()})) == credit;
  for (const OutputFile& file : files) {
    if (!written_before && fs::exists(file.path))
      throw FileError(file.path, "is in the way; choose another name for the OBJ file");
  }
  files.push_back({path, to_bytes(as_bytes(obj_text(scene, mtl)))});
  return files;
}

std::vector<std::string> lost_in_obj(const Scene& scene) {
  std::set<std::string> lost;
  for (const Material& material : scene.materials) {
    if (material.texture(TextureRole::metallic_roughness)) lost.insert("metallic-roughness maps");
    if (!material.extensions.empty()) lost.insert("material extensions");
    if (material.texture(TextureRole::occlusion)) lost.insert("occlusion maps");
    for (const auto& use : material.textures) {
      if (!use) continue;
      if (use->uv_set > 0) lost.insert("a second UV set");
      if (use->transform.rotation != 0) lost.insert("turned textures");
      if (use->wrap[0] != use->wrap[1] || use->wrap[0] == Wrap::mirror)
        lost.insert("mirrored or one-way wrapping");
    }
  }
  return {lost.begin(), lost.end()};
}

}  // namespace ptm
