#pragma once
// Holds a scene's sheets to the atlases that they were cut from. It goes by the triangles alone,
// and knows nothing of how the build laid them out.

#include "lib/asset/scene.h"
#include "lib/transport/scene_reader.h"
#include "lib/verify/verify.h"

namespace ptm {

class SheetCheck {
 public:
  /// Throws unless each material of the map is as in the source, but for its sheets.
  SheetCheck(const Scene& source, const scene::Map& map);

  /// The decoded corner, with its UV back in the atlas. Empty unless it has moved by whole steps
  /// from `source`, give or take `uv_step`, or if the materials do not match.
  [[nodiscard]] std::optional<Vertex> restored(uint32_t source_material, const Vertex& source,
                                               uint32_t material, Vertex decoded,
                                               float uv_step) const;
  /// For each triangle that matches. False if its corners have not moved alike.
  bool note(uint32_t material, const std::array<Vertex, 3>& source,
            const std::array<Vertex, 3>& decoded);

  [[nodiscard]] bool is_cut(uint32_t source_texture) const {
    return sheets_.contains(source_texture);
  }
  /// After all triangles: compares the texels that they sample, in each of its sheets.
  [[nodiscard]] TextureVerdict verify(uint32_t source_texture, const SceneReader& reader,
                                      Log& log) const;

 private:
  struct Moved {
    std::array<glm::vec2, 3> uvs;  ///< In the atlas.
    glm::ivec2 shift;
  };
  /// A material that has sheets. Sizes are those of its largest texture.
  struct Cut {
    [[nodiscard]] glm::dvec2 shift_of(const Vertex& from, const Vertex& decoded) const;

    uint32_t source = 0;
    uint8_t uv_set = 0;
    glm::dvec2 atlas{0};
    glm::dvec2 sheet{0};
    std::vector<Moved> triangles;
  };
  struct Sheet {
    uint32_t texture = 0;
    uint32_t material = 0;
    std::array<Wrap, 2> wrap{};  ///< Of the atlas.
  };

  void add_cut(uint32_t material, uint32_t source);

  const Scene& source_;
  const scene::Map& map_;
  std::map<uint32_t, Cut> cuts_;                   ///< By the map's material.
  std::map<uint32_t, std::vector<Sheet>> sheets_;  ///< By the source's texture.
};

}  // namespace ptm
