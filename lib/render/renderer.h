#pragma once

#include <map>
#include <memory>

#include "lib/asset/scene.h"
#include "lib/geometry/camera.h"
#include "lib/render/environment.h"
#include "lib/render/picture.h"
#include "lib/render/shaders.h"
#include "lib/render/shading.h"
#include "lib/render/solid_pass.h"
#include "lib/render/textures.h"

namespace ptm {

struct RenderOptions {
  Lighting lighting = Lighting::lit;
  /// Makes what a renderer gets its solid textures from. By default they are evaluated directly.
  std::function<std::shared_ptr<solid::Texturer>()> make_texturer;
  /// Only what has Ax + By + Cz + D >= 0, in the source's coordinates, is drawn. Closed solids show
  /// their inside where they are cut. (A, B, C) has length 1.
  std::optional<glm::dvec4> clip;
  std::shared_ptr<const Environment> environment;  ///< Or the studio.

  [[nodiscard]] Maps maps() const { return lighting == Lighting::lit ? Maps::all : Maps::colours; }
};

/// Draws meshes with their materials. Needs a current OpenGL 4.5 context for all its life.
class Renderer {
 public:
  Renderer(std::vector<Material> materials, size_t texture_count, const RenderOptions& options);

  void set_lighting(Lighting lighting) { lighting_ = lighting; }
  /// `levels` runs from the smallest up; none takes the texture away.
  void set_texture(size_t texture, std::span<const std::shared_ptr<const Image>> levels) {
    textures_.set(texture, levels);
  }
  [[nodiscard]] uint64_t texture_bytes() const { return textures_.bytes(); }
  [[nodiscard]] SolidStats solid_stats() const { return solid_pass_.stats(); }

  /// Draws into an sRGB target, and returns how many triangles that took. OpenGL keeps a copy of
  /// the meshes for as long as they live.
  size_t draw(const gl::Target& target, const Camera& camera, std::span<const PlacedMeshes> placed);
  /// Into a target of four floats: see ShaderOutput::address. What can be seen through is left out
  /// unless it has a base colour texture.
  void draw_addresses(const gl::Target& target, const Camera& camera,
                      std::span<const PlacedMeshes> placed);

 private:
  enum class Pass : uint8_t { winding, depth, solid_sample, color, address };

  struct Upload {
    const Mesh* mesh;
    Box bounds;
    gl::Object vertices;
    gl::Object indices;
  };
  struct Part {
    const Upload* upload = nullptr;
    const glm::mat4* transform = nullptr;
    bool is_cap = false;

    [[nodiscard]] const Mesh& mesh() const { return *upload->mesh; }
    [[nodiscard]] Box bounds() const { return transformed(upload->bounds, *transform); }
  };

  const std::vector<Upload>& uploads_of(const std::shared_ptr<const std::vector<Mesh>>& meshes);
  const gl::Object& program_for(const ShaderVariant& variant);
  void use_material(uint32_t index, const Camera& camera, Pass pass, bool is_cap = false);
  void draw_parts(std::span<const Part> parts, const Camera& camera, Pass pass);
  std::vector<glm::mat3x2> bind_maps(const MaterialMaps& maps, size_t kinds,
                                     ShaderVariant& variant);
  void use_light(const Material& material, const Shading& shading);
  void keep_backdrop(const gl::Target& target);
  std::vector<Part> begin_frame(const gl::Target& target, const Camera& camera,
                                std::span<const PlacedMeshes> placed);
  std::vector<Mesh> make_caps(const gl::Target& target, std::span<const Part> parts,
                              const Camera& camera);
  void find_mixes(const gl::Target& target, std::span<const Part> parts, const Camera& camera);
  void draw_opaque(const gl::Target& target, std::vector<Part> parts, const Camera& camera);
  void draw_blended(std::span<const Part> parts, const Camera& camera);

  std::vector<Material> materials_;
  std::map<uint32_t, Shading> shadings_;  ///< By material.
  Lighting lighting_;
  std::shared_ptr<const Environment> environment_;
  gl::Object environment_map_;
  gl::Object backdrop_;
  glm::uvec2 backdrop_size_{0};
  std::optional<glm::dvec4> clip_;
  SolidPass solid_pass_;
  std::map<uint32_t, gl::Layer> windings_;  ///< By material.
  Textures textures_;
  std::map<std::weak_ptr<const std::vector<Mesh>>, std::vector<Upload>, std::owner_less<>> uploads_;
  glm::mat4 nudge_{1};
  gl::Object vertex_array_;
  std::map<ShaderVariant, gl::Object> programs_;
};

}  // namespace ptm
