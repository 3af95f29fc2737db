#pragma once
// Sheets: small textures that take the place of an atlas. Each has patches that lie near one
// another in the scene, so a client fetches and keeps only the part that is in view.

#include <map>

#include "lib/build/patches.h"
#include "lib/build/stages.h"

namespace ptm {

struct Sheet {
  /// Its triangles, with their UVs in the sheet.
  [[nodiscard]] Mesh mesh() const;

  AtlasUse atlas;
  uint32_t material = 0;
  glm::ivec2 size{0};
  std::vector<Patch> patches;
};

/// The materials and textures of a scene whose atlases are cut up. The first sheet of each takes
/// its number, and the others follow all of the source's.
class Sheets {
 public:
  /// Without `may_cut`, all stays as it is. The scene must outlive it.
  Sheets(const PlacedScene& placed, bool may_cut);

  /// One that the scene folder has.
  struct Texture {
    uint32_t number = 0;
    std::optional<size_t> sheet;  ///< Or it is all of its source.
  };

  [[nodiscard]] const std::vector<Sheet>& all() const { return sheets_; }
  [[nodiscard]] const std::vector<Material>& materials() const { return materials_; }
  /// As in a map.
  [[nodiscard]] std::map<uint32_t, uint32_t> sources() const;
  [[nodiscard]] size_t texture_count() const { return texture_count_; }
  /// Those that are made of one of the source's.
  [[nodiscard]] const std::vector<Texture>& textures_of(size_t source) const {
    return textures_[source];
  }
  [[nodiscard]] bool cuts(uint32_t material) const { return places_.contains(material); }

  /// Those triangles of one of the scene's meshes, as one mesh for each of their materials.
  [[nodiscard]] std::vector<Mesh> submeshes(const Mesh& mesh,
                                            std::span<const uint32_t> triangles) const;

 private:
  struct Place {
    uint32_t sheet = 0;
    uint32_t patch = 0;
  };

  void add(Sheet sheet, const Material& source);

  std::vector<Sheet> sheets_;
  std::vector<Material> materials_;
  std::vector<std::vector<Texture>> textures_;
  uint32_t texture_count_;
  std::map<uint32_t, std::vector<Place>> places_;  ///< By the source's material and triangle.
};

/// Where a place in an atlas is in a sheet, if its patch has moved by `shift` texels.
inline glm::vec2 uv_in_sheet(glm::vec2 uv, glm::dvec2 atlas, glm::dvec2 shift, glm::dvec2 sheet) {
  return ((glm::dvec2(uv) * atlas) + shift) / sheet;
}

}  // namespace ptm
