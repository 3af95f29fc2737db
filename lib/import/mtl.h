#pragma once

#include "lib/import/scene_builder.h"

namespace ptm {

/// The materials of an OBJ file's MTL files. Textures are looked for only when a material is used.
class MaterialLibrary {
 public:
  explicit MaterialLibrary(SceneBuilder& builder) : builder_(builder) {}

  /// `names` is what follows "mtllib".
  void load(std::string_view names);
  /// Adds the material to the scene. An unknown one is plain grey.
  uint32_t use(const std::string& name);

 private:
  struct Map {
    std::string file;
    TextureUse use;
  };
  struct Entry {
    Material material;
    fs::path folder;
    std::map<TextureRole, Map> maps;
    std::optional<Map> opacity_map;
    std::optional<float> opacity;
    std::optional<float> transparency;
  };

  void load_file(std::string_view reference);
  static Map read_map(std::string_view text);
  static void read_statement(const std::string& keyword, std::string_view text, Entry& entry);

  SceneBuilder& builder_;
  std::map<std::string, Entry> entries_;
  std::set<fs::path> loaded_;
};

}  // namespace ptm
