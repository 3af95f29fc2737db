#include "lib/verify/sheets.h"

#include <fmt/core.h>

#include <numeric>

#include "lib/base/parallel.h"
#include "lib/build/sheet_images.h"
#include "lib/client/texture_levels.h"
#include "lib/verify/compare_meshes.h"
#include "lib/verify/texture.h"

namespace ptm {
namespace {

glm::dvec2 size_of(const ImageShape& shape) { return {shape.width, shape.height}; }

glm::dvec2 whole_steps(const glm::dvec2& shift) {
  return glm::round(shift / double{kPatchStep}) * double{kPatchStep};
}

[[noreturn]] void throw_different_material(const Material& material) {
  throw Error(fmt::format("differs from its source in material '{}'", material.name));
}

/// A rectangle of an atlas, and where it should be in a sheet.
struct Copy {
  glm::ivec2 from;
  glm::ivec2 size;
  glm::ivec2 to;
};

/// `image` with the atlas's texels in place of its used ones. Where two copies disagree on a texel,
/// their order would matter.
Image expected_in(Image image, const Image& atlas, const std::array<Wrap, 2>& wrap,
                  std::vector<Copy> copies, const UsedSamples& used) {
  std::array<Image, 2> pasted = {image, image};
  for (Image& sheet : pasted) {
    for (const auto& [from, size, to] : copies) copy_texels(atlas, wrap, from, size, sheet, to);
    std::ranges::reverse(copies);
  }
  if (pasted[0] != pasted[1]) throw Error("differs from its source: two patches overlap");
  const size_t size = image.shape.pixel_size();
  for (size_t i = 0; i < image.shape.pixel_count(); ++i) {
    if (used.pixels.empty() || used.pixels[i] != 0)
      std::memcpy(&image.data[i * size], &pasted[0].data[i * size], size);
  }
  return image;
}

}  // namespace

SheetCheck::SheetCheck(const Scene& source, const scene::Map& map) : source_(source), map_(map) {
  std::vector<Material> materials = map.materials;
  for (const auto& [material, from] : map.sheet_sources) {
    if (from >= source.materials.size() || (material < source.materials.size() && from != material))
      throw_different_material(map.materials[material]);
    add_cut(material, from);
    materials[material] = source.materials[from];
  }
  size_t further_materials = 0;
  size_t further_textures = 0;
  for (const auto& [material, cut] : cuts_) further_materials += material != cut.source ? 1U : 0U;
  for (const auto& [texture, sheets] : sheets_) further_textures += sheets.size() - 1;
  materials.resize(materials.size() - further_materials);
  compare_materials(source.materials, source.textures.size(), materials,
                    map.textures.size() - further_textures);
}

void SheetCheck::add_cut(uint32_t material, uint32_t source) {
  const Material& original = source_.materials[source];
  std::vector<TextureUse> uses;
  for_each_texture(original, [&](const TextureUse& use) { uses.push_back(use); });
  Cut& cut = cuts_[material] = {source, main_uv_set(original).value_or(0)};
  Material own = map_.materials[material];
  size_t count = 0;
  for_each_texture(own, [&](TextureUse& use) {
    if (count == uses.size()) throw_different_material(own);
    const TextureUse& whole = uses[count++];
    std::vector<Sheet>& sheets = sheets_[whole.texture];
    if (sheets.empty() || sheets.back().texture != use.texture)
      sheets.push_back({use.texture, material, whole.wrap});
    cut.atlas = glm::max(cut.atlas, size_of(source_.textures[whole.texture].shape()));
    cut.sheet = glm::max(cut.sheet, size_of(map_.textures[use.texture].shape));
    use.texture = whole.texture;
    use.wrap = whole.wrap;
  });
  if (own != original || uses.empty()) throw_different_material(own);
}

glm::dvec2 SheetCheck::Cut::shift_of(const Vertex& from, const Vertex& decoded) const {
  return (glm::dvec2(decoded.uv[uv_set]) * sheet) - (glm::dvec2(from.uv[uv_set]) * atlas);
}

std::optional<Vertex> SheetCheck::restored(uint32_t source_material, const Vertex& source,
                                           uint32_t material, Vertex decoded, float uv_step) const {
  const auto found = cuts_.find(material);
  if (found == cuts_.end())
    return material == source_material ? std::optional(decoded) : std::nullopt;
  const Cut& cut = found->second;
  const glm::dvec2 shift = cut.shift_of(source, decoded);
  const glm::dvec2 error = glm::abs(shift - whole_steps(shift)) / cut.sheet;
  if (cut.source != source_material || std::max(error.x, error.y) > (uv_step / 2) + 0x1p-22)
    return std::nullopt;
  decoded.uv[cut.uv_set] = source.uv[cut.uv_set];
  return decoded;
}

bool SheetCheck::note(uint32_t material, const std::array<Vertex, 3>& source,
                      const std::array<Vertex, 3>& decoded) {
  const auto found = cuts_.find(material);
  if (found == cuts_.end()) return true;
  Cut& cut = found->second;
  Moved& moved = cut.triangles.emplace_back();
  moved.shift = whole_steps(cut.shift_of(source[0], decoded[0]));
  for (size_t i = 0; i < 3; ++i) {
    moved.uvs[i] = source[i].uv[cut.uv_set];
    if (whole_steps(cut.shift_of(source[i], decoded[i])) != glm::dvec2(moved.shift)) return false;
  }
  return true;
}

TextureVerdict SheetCheck::verify(uint32_t source_texture, const SceneReader& reader,
                                  Log& log) const {
  const Image atlas = source_.textures[source_texture].decode(log);
  const std::vector<Sheet>& sheets = sheets_.at(source_texture);
  std::vector<double> texels(sheets.size());
  std::vector<double> errors(sheets.size());
  parallel_for(sheets.size(), [&](size_t i) {
    const scene::TextureEntry& entry = map_.textures[sheets[i].texture];
    const Cut& cut = cuts_.at(sheets[i].material);
    const Bytes file = reader.file(entry.file);
    about(fmt::format("{} ({})", reader.locate(entry.file), entry.name), [&] {
      check_texture_fits(file, entry);
      const glm::dvec2 size = size_of(entry.shape);
      if (size_of(atlas.shape) * cut.sheet != size * cut.atlas ||
          atlas.shape.channels != entry.shape.channels || atlas.shape.bits != entry.shape.bits)
        throw Error("differs from its source: its size, channels or bits are not the same");
      Mesh mesh;
      std::vector<Copy> copies;
      for (const auto& [uvs, shift] : cut.triangles) {
        const auto first = static_cast<uint32_t>(mesh.vertices.size());
        mesh.triangles.push_back({first, first + 1, first + 2});
        glm::dvec2 least = size;
        glm::dvec2 most(0);
        for (const glm::vec2& uv : uvs) {
          mesh.vertices.push_back({.uv = {uv_in_sheet(uv, cut.atlas, shift, cut.sheet), {0, 0}}});
          least = glm::min(least, glm::dvec2(mesh.vertices.back().uv[0]) * size);
          most = glm::max(most, glm::dvec2(mesh.vertices.back().uv[0]) * size);
        }
        const glm::ivec2 to = glm::clamp(glm::floor(least - kSheetMargin), glm::dvec2(0), size);
        const glm::ivec2 end = glm::clamp(glm::ceil(most + kSheetMargin), glm::dvec2(0), size);
        copies.push_back({to - glm::ivec2(glm::dvec2(shift) * size / cut.sheet), end - to, to});
      }
      const UsedSamples used = texels_in_use(mesh, 0, entry.shape);
      const TextureCheck check = verify_texture(
          file, expected_in(decode_texture(file), atlas, sheets[i].wrap, std::move(copies), used),
          used);
      texels[i] = used.pixels.empty() ? size.x * size.y
                                      : static_cast<double>(std::ranges::count(used.pixels, 1));
      errors[i] = check.psnr ? texels[i] * std::pow(10, -*check.psnr / 10) : 0;
    });
  });
  const double all = std::reduce(texels.begin(), texels.end());
  const double error = std::reduce(errors.begin(), errors.end());
  return {source_.textures[source_texture].name,
          error > 0 ? std::optional(-10 * std::log10(error / all)) : std::nullopt,
          std::min(1.0, all / static_cast<double>(atlas.shape.pixel_count()))};
}

}  // namespace ptm
