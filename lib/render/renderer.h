#pragma once

#include <map>
#include <memory>

#include "formats/common/image.h"
#include "lib/asset/camera.h"
#include "lib/render/gl.h"
#include "lib/render/shaders.h"

namespace ptm {

enum class Lighting : uint8_t {
  lit,
  unlit,  ///< Base colour only, on black.
};

/// Meshes that OpenGL has a copy of.
class GpuMeshes {
 public:
  explicit GpuMeshes(std::shared_ptr<const std::vector<Mesh>> meshes);

  struct Part {
    const Mesh* mesh;
    Box bounds;
    gl::Object vertices;
    gl::Object indices;
  };
  [[nodiscard]] const std::vector<Part>& parts() const { return parts_; }

 private:
  std::shared_ptr<const std::vector<Mesh>> meshes_;
  std::vector<Part> parts_;
};

/// Draws meshes with their materials. Needs a current OpenGL 4.5 context for all its life.
class Renderer {
 public:
  Renderer(std::vector<Material> materials, size_t texture_count, Lighting lighting);

  /// `levels` runs from the smallest up; none takes the texture away.
  void set_texture(size_t texture, std::span<const std::shared_ptr<const Image>> levels);
  [[nodiscard]] uint64_t texture_bytes() const;

  /// Draws into an sRGB target, and returns how many triangles that took.
  size_t draw(const gl::Target& target, const Camera& camera,
              std::span<const GpuMeshes* const> groups);

 private:
  enum class Pass : uint8_t { depth, color };

  struct Texture {
    gl::Object object;
    uint64_t bytes = 0;
  };

  void use_material(uint32_t index, const Camera& camera, Pass pass);
  void draw_parts(std::span<const GpuMeshes::Part* const> parts, const Camera& camera, Pass pass);
  void bind_texture(GLuint unit, const TextureUse& use);
  void draw_solid(std::vector<const GpuMeshes::Part*> parts, const Camera& camera);
  void draw_blended(std::span<const GpuMeshes::Part* const> parts, const Camera& camera);

  std::vector<Material> materials_;
  Lighting lighting_;
  std::vector<Texture> textures_;
  gl::Object vertex_array_;
  std::map<ShaderVariant, gl::Object> programs_;
  std::map<std::pair<std::array<Wrap, 2>, bool>, gl::Object> samplers_;
};

/// A target for Renderer::draw().
gl::Target make_picture_target(glm::uvec2 size);

/// Fills it with the background.
void clear_picture(const gl::Target& target, Lighting lighting);

/// Its picture, as RGB.
Image read_picture(const gl::Target& target);

}  // namespace ptm
