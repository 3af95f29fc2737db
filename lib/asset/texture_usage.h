#pragma once
// What a document shows of its textures. formats/model/DOCUMENT.md has the rules.

#include "formats/common/used_samples.h"
#include "lib/asset/model.h"

namespace ptm {

/// A texture with no more channels than are read of it.
struct UsedTexture {
  Image image;
  UsedSamples used;
  bool unit_normals = false;  ///< Blue follows from red and green, and so is not used.
  std::string channel_names;  ///< Of "rgba": those of the source that are used.

  /// Of its texels.
  [[nodiscard]] double share() const;
};

class TextureUsage {
 public:
  explicit TextureUsage(const Model& model);

  /// Empty where anything might be read of it. `image` is that texture's. Unless it is told
  /// whether a normal map has unit normals, it looks.
  [[nodiscard]] std::optional<UsedTexture> of(size_t texture, const Image& image,
                                              std::optional<bool> unit_normals = {}) const;

 private:
  struct Reader {
    std::shared_ptr<const Mesh> mesh;
    TextureUse use;
  };
  struct Reads {
    bool is_known = true;
    std::bitset<kMaxChannels> channels;  ///< Of RGBA.
    bool only_as_normals = true;
    std::vector<Reader> readers;
  };

  void add_materials(const gltf::Document& document, std::span<const Material> materials);
  [[nodiscard]] static Bytes texels_of(const Reads& reads, const ImageShape& shape, double margin);

  std::vector<Reads> textures_;
};

}  // namespace ptm
