#include "lib/build/sheets.h"

#include <algorithm>
#include <numeric>
#include <set>

#include "lib/base/parallel.h"

namespace ptm {
namespace {

constexpr double kSheetArea = double{kSheetSide} * kSheetSide;

double area_of(std::span<const Patch> patches) {
  return std::transform_reduce(patches.begin(), patches.end(), 0.0, std::plus(),
                               std::mem_fn(&Patch::area));
}

/// Empty unless all of the material's textures are large, lie on one another and do not repeat.
std::optional<AtlasUse> atlas_use_of(const Mesh& mesh, const Material& material,
                                     std::span<const glm::ivec2> sizes) {
  constexpr int kMostCoarsening = 4;
  constexpr float kOvershoot = 0.01F;
  AtlasUse atlas{&mesh, main_uv_set(material).value_or(0)};
  for_each_texture(material, [&](const TextureUse& use) {
    atlas.size = glm::max(atlas.size, sizes[use.texture]);
  });
  bool fits = atlas.uv_set < mesh.attributes.uv_sets &&
              static_cast<double>(atlas.size.x) * atlas.size.y > 2 * kSheetArea;
  for_each_texture(material, [&](const TextureUse& use) {
    const int factor = atlas.size.x / sizes[use.texture].x;
    atlas.coarsest = std::max(atlas.coarsest, factor);
    fits = fits && use.uv_set == atlas.uv_set && use.transform == UvTransform() &&
           kMostCoarsening % factor == 0 && sizes[use.texture] * factor == atlas.size;
  });
  fits = fits && std::ranges::all_of(mesh.vertices, [&](const Vertex& vertex) {
           const glm::vec2 offset = glm::abs(vertex.uv[atlas.uv_set] - 0.5F);
           return std::max(offset.x, offset.y) <= 0.5F + kOvershoot;
         });
  return fits ? std::optional(atlas) : std::nullopt;
}

/// Halves them along the longest side of their box, until each half fills a sheet.
void add_sheets(std::span<Patch> patches, const AtlasUse& atlas, std::vector<Sheet>& sheets) {
  const double area = area_of(patches);
  const double count = std::ceil(area / kSheetArea);
  if (count <= 1 || patches.size() == 1) {
    Sheet& sheet = sheets.emplace_back(Sheet{atlas});
    std::ranges::move(patches, std::back_inserter(sheet.patches));
    sheet.size = pack_patches(sheet.patches);
    return;
  }
  Box bounds;
  for (const Patch& patch : patches) bounds.add(patch.centre);
  const glm::vec3 size = bounds.size();
  const int axis = size.x >= std::max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
  std::ranges::stable_sort(patches, {}, [&](const Patch& patch) { return patch.centre[axis]; });
  size_t half = 1;
  for (double left = (area * std::floor(count / 2) / count) - patches[0].area();
       half + 1 < patches.size() && left > patches[half].area() / 2; ++half)
    left -= patches[half].area();
  add_sheets(patches.first(half), atlas, sheets);
  add_sheets(patches.subspan(half), atlas, sheets);
}

/// None if triangles go over the same texels again and again, or if nothing would come apart.
/// `users` is how many materials share the atlas.
std::vector<Sheet> sheets_of(const AtlasUse& atlas, size_t users) {
  constexpr double kMostTimesOver = 2.5;
  const double whole = static_cast<double>(atlas.size.x) * atlas.size.y;
  std::vector<Patch> patches = patches_of(atlas);
  const double area = area_of(patches);
  std::vector<Sheet> sheets;
  if (area * static_cast<double>(users) <= kMostTimesOver * whole &&
      (patches.size() > 1 || area < whole / 2))
    add_sheets(patches, atlas, sheets);
  return sheets;
}

/// A texture that one material needs whole is not stored a second time for the others.
void keep_shared_atlases_whole(std::span<const std::set<uint32_t>> users,
                               std::span<std::vector<Sheet>> by_material) {
  const auto is_whole = [&](uint32_t material) { return by_material[material].empty(); };
  for (bool has_changed = true; std::exchange(has_changed, false);) {
    for (const std::set<uint32_t>& materials : users) {
      if (std::ranges::none_of(materials, is_whole) || std::ranges::all_of(materials, is_whole))
        continue;
      for (const uint32_t material : materials) by_material[material].clear();
      has_changed = true;
    }
  }
}

std::vector<std::vector<Sheet>> sheets_by_material(const PlacedScene& placed) {
  const std::vector<Material>& materials = placed.scene.materials;
  std::vector<glm::ivec2> sizes;
  for (const TextureSource& texture : placed.scene.textures) {
    const ImageShape shape = texture.shape();
    sizes.emplace_back(shape.width, shape.height);
  }
  std::vector<std::set<uint32_t>> users(sizes.size());
  for (uint32_t i = 0; i < materials.size(); ++i)
    for_each_texture(materials[i], [&](const TextureUse& use) { users[use.texture].insert(i); });
  // The copies of a repeat share their UVs, and lie in no one place.
  std::vector<size_t> mesh_counts(materials.size());
  for (const Mesh& mesh : placed.meshes) ++mesh_counts[mesh.material];
  for (const Repeat& repeat : placed.repeats) {
    for (const Mesh& mesh : repeat.meshes) ++mesh_counts[mesh.material];
  }
  std::vector<std::vector<Sheet>> sheets(materials.size());
  parallel_for(placed.meshes.size(), [&](size_t i) {
    const Mesh& mesh = placed.meshes[i];
    const std::optional<AtlasUse> atlas = atlas_use_of(mesh, materials[mesh.material], sizes);
    if (!atlas || mesh_counts[mesh.material] > 1) return;
    size_t most_users = 1;
    for_each_texture(materials[mesh.material], [&](const TextureUse& use) {
      most_users = std::max(most_users, users[use.texture].size());
    });
    sheets[mesh.material] = sheets_of(*atlas, most_users);
  });
  keep_shared_atlases_whole(users, sheets);
  return sheets;
}

void append_moved(const Sheet& sheet, const Patch& patch, std::span<const uint32_t> numbers,
                  Mesh& out) {
  const Mesh& mesh = *sheet.atlas.mesh;
  std::vector<Triangle> triangles;
  for (const uint32_t number : numbers) triangles.push_back(mesh.triangles[number]);
  const Mesh part = submesh(mesh, triangles);
  const auto first = static_cast<uint32_t>(out.vertices.size());
  out.material = sheet.material;
  out.attributes = mesh.attributes;
  for (Vertex vertex : part.vertices) {
    glm::vec2& uv = vertex.uv[sheet.atlas.uv_set];
    uv = uv_in_sheet(uv, sheet.atlas.size, patch.to - patch.from, sheet.size);
    out.vertices.push_back(vertex);
  }
  for (const auto [a, b, c] : part.triangles)
    out.triangles.push_back({first + a, first + b, first + c});
}

}  // namespace

Mesh Sheet::mesh() const {
  Mesh all;
  for (const Patch& patch : patches) append_moved(*this, patch, patch.triangles, all);
  return all;
}

Sheets::Sheets(const PlacedScene& placed, bool may_cut)
    : materials_(placed.scene.materials),
      textures_(placed.scene.textures.size()),
      texture_count_(static_cast<uint32_t>(textures_.size())) {
  if (may_cut) {
    for (std::vector<Sheet>& own : sheets_by_material(placed)) {
      for (Sheet& sheet : own) {
        const Material& source = placed.scene.materials[sheet.atlas.mesh->material];
        add(std::move(sheet), source);
      }
    }
  }
  for (uint32_t i = 0; i < textures_.size(); ++i) {
    if (textures_[i].empty()) textures_[i].push_back({i});
  }
  within_limit(materials_.size(), kMaxMaterials, "materials and sheets of atlases");
  within_limit(texture_count_, kMaxTextures, "textures and sheets of atlases");
}

void Sheets::add(Sheet sheet, const Material& source) {
  const auto number = static_cast<uint32_t>(sheets_.size());
  const Mesh& mesh = *sheet.atlas.mesh;
  const auto [places, is_first] = places_.try_emplace(mesh.material, mesh.triangles.size());
  for (uint32_t patch = 0; patch < sheet.patches.size(); ++patch) {
    for (const uint32_t triangle : sheet.patches[patch].triangles)
      places->second[triangle] = {number, patch};
  }
  sheet.material = is_first ? mesh.material : static_cast<uint32_t>(materials_.size());
  if (!is_first) materials_.push_back(source);
  for_each_texture(materials_[sheet.material], [&](TextureUse& use) {
    std::vector<Texture>& made = textures_[use.texture];
    if (made.empty() || made.back().sheet != number)
      made.push_back({made.empty() ? use.texture : texture_count_++, number});
    use.texture = made.back().number;
    use.wrap = {Wrap::clamp, Wrap::clamp};
  });
  sheets_.push_back(std::move(sheet));
}

std::map<uint32_t, uint32_t> Sheets::sources() const {
  std::map<uint32_t, uint32_t> sources;
  for (const Sheet& sheet : sheets_) sources[sheet.material] = sheet.atlas.mesh->material;
  return sources;
}

std::vector<Mesh> Sheets::submeshes(const Mesh& mesh, std::span<const uint32_t> triangles) const {
  if (!cuts(mesh.material)) {
    std::vector<Triangle> own;
    for (const uint32_t triangle : triangles) own.push_back(mesh.triangles[triangle]);
    return {submesh(mesh, own)};
  }
  const std::vector<Place>& places = places_.at(mesh.material);
  std::map<uint32_t, std::map<uint32_t, std::vector<uint32_t>>> by_sheet;
  for (const uint32_t triangle : triangles)
    by_sheet[places[triangle].sheet][places[triangle].patch].push_back(triangle);
  std::vector<Mesh> meshes;
  for (const auto& [number, by_patch] : by_sheet) {
    const Sheet& sheet = sheets_[number];
    Mesh& out = meshes.emplace_back();
    for (const auto& [patch, own] : by_patch) append_moved(sheet, sheet.patches[patch], own, out);
  }
  return meshes;
}

}  // namespace ptm
