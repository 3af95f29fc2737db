#pragma once

#include <set>

#include "lib/import/import.h"
#include "lib/import/resolver.h"

namespace ptm {

/// Throws if a scene with so many, every copy counted, is past a limit.
void check_placed(uint64_t triangles, uint64_t instances);

/// What all readers share: finding files, keeping each texture once, and the final checks.
class SceneBuilder {
 public:
  SceneBuilder(const fs::path& source, const ImportOptions& options, Log& log);

  [[nodiscard]] const fs::path& source() const { return source_; }
  [[nodiscard]] const ImportOptions& options() const { return options_; }
  Log& log() { return log_; }

  /// Looks for a file that the model refers to. A missing one is reported by finish().
  std::optional<fs::path> locate(std::string_view reference, const fs::path& base);
  /// For a file that the model can do without.
  std::optional<fs::path> locate_if_there(std::string_view reference, const fs::path& base);
  /// For one that a library looked for by itself.
  void note_opened(const fs::path& path);
  /// As locate(), for a file without which there is no model: throws.
  fs::path require(std::string_view reference, const fs::path& base);

  /// A missing base colour gets a placeholder, and any other role nothing.
  std::optional<uint32_t> texture_from_file(std::string_view reference, const fs::path& base,
                                            TextureRole role);
  std::optional<uint32_t> texture_if_there(std::string_view reference, const fs::path& base);
  /// `make` is called once for each recipe and source. Where it gives nothing, the source serves.
  uint32_t derived_texture(const std::string& recipe, uint32_t source,
                           const std::function<std::optional<Image>()>& make);
  /// `file` is called once for each `number`, which is the reader's own.
  uint32_t embedded_texture(size_t number, const std::string& name,
                            const std::function<Bytes()>& file);
  /// One pixel that does nothing in that role, for a map that is missing.
  uint32_t neutral_texture(std::optional<TextureRole> role);
  [[nodiscard]] const TextureSource& texture(uint32_t index) const {
    return scene_.textures[index];
  }
  /// Makes `opacity` the alpha of the material's base colour, and sets the alpha mode to suit.
  void apply_opacity_map(Material& material, const TextureUse& opacity);

  uint32_t add_material(Material material);
  [[nodiscard]] size_t material_count() const { return scene_.materials.size(); }
  /// For files that do not say which faces have a back.
  void guess_sides() { guesses_sides_ = !options_.flattening.as_release_1; }
  uint32_t add_mesh(Mesh mesh);
  void add_instance(uint32_t mesh, const glm::dmat4& transform);
  void add_viewpoint(Viewpoint view) { scene_.viewpoints.push_back(std::move(view)); }
  void add_light(Light light) { scene_.lights.push_back(std::move(light)); }
  void set_copyright(std::string text) { scene_.copyright = std::move(text); }
  LeftOut& left_out() { return scene_.left_out; }
  /// For files that say which way is up.
  void set_up_axis(const glm::dmat4& to_y_up) { to_y_up_ = to_y_up; }
  /// What makes Y up, for a reader that applies it itself. It is given only once.
  glm::dmat4 take_turn();

  Scene finish();
  /// For a whole model, in place of that. The document's images have the builder's textures.
  Model finish(gltf::Document document);
  /// Likewise for one that has no materials yet: its primitives have the builder's.
  Model finish_with_materials(gltf::Document document);

 private:
  /// A colour map with an opacity map as its alpha.
  struct Merged {
    uint32_t texture;
    AlphaMode alpha_mode;
  };

  std::optional<Merged> merge(std::optional<uint32_t> colour, uint32_t opacity);
  uint32_t texture_at(const fs::path& path);
  uint32_t made_texture(const std::string& name, Bytes file);
  uint32_t add_texture(TextureSource texture);
  void turn_upright();
  [[noreturn]] void throw_no_triangles() const;
  void note_udim_tiles(std::span<const TextureSource> textures);
  void warn_if_invisible(std::span<const Material> materials);
  void report_omissions(std::span<const TextureSource> textures);

  fs::path source_;
  const ImportOptions& options_;
  Log& log_;
  FolderIndex own_folders_;
  Resolver resolver_;
  Scene scene_;
  glm::dmat4 to_y_up_{1};
  bool is_upright_ = false;
  bool guesses_sides_ = false;
  size_t placed_triangles_ = 0;
  std::map<fs::path, std::optional<fs::path>> located_;
  std::map<fs::path, uint32_t> texture_of_path_;
  std::map<size_t, uint32_t> texture_of_number_;
  std::map<std::pair<std::optional<uint32_t>, uint32_t>, std::optional<Merged>> merged_;
  std::map<std::pair<std::string, uint32_t>, uint32_t> derived_;
  std::multimap<uint64_t, uint32_t> textures_of_hash_;
  std::set<fs::path> missed_;
  std::vector<std::string> missing_;
};

}  // namespace ptm
