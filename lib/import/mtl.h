#pragma once

#include "lib/import/mtl_file.h"
#include "lib/import/udim.h"

namespace ptm {

/// The materials of an OBJ file's MTL files. Textures are looked for only when a material is used.
class MaterialLibrary {
 public:
  explicit MaterialLibrary(SceneBuilder& builder) : builder_(builder) {}

  /// `names` is what follows "mtllib".
  void load(std::string_view names);
  /// The mesh with that material, which is added to the scene; in several parts if it has several
  /// UDIM tiles. An unknown material is plain.
  std::vector<Mesh> dress(Mesh mesh, const std::string& name);

 private:
  struct Entry {
    MtlEntry mtl;
    fs::path folder;
  };

  void load_file(const fs::path& path);
  const Entry& entry_for(const std::string& name, bool has_colours);
  std::map<UdimTile, std::vector<Triangle>> tiles_of(const Mesh& mesh, const Entry& entry);
  uint32_t number_of(const std::string& name, const Entry& entry, std::optional<UdimTile> tile,
                     bool has_colours);

  SceneBuilder& builder_;
  std::map<std::string, Entry> entries_;
  std::map<std::pair<std::string, std::optional<UdimTile>>, uint32_t> numbers_;
  std::set<fs::path> loaded_;
  bool names_a_file_ = false;
  bool has_warned_of_tr_ = false;
};

}  // namespace ptm
