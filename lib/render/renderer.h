#pragma once

#include <map>
#include <memory>

#include "formats/common/image.h"
#include "lib/asset/camera.h"
#include "lib/asset/scene.h"
#include "lib/render/gl.h"
#include "lib/render/shaders.h"

namespace ptm {

enum class Lighting : uint8_t {
  lit,
  unlit,  ///< Base colour only, on black.
};

/// Draws meshes with their materials. Needs a current OpenGL 4.5 context for all its life.
class Renderer {
 public:
  Renderer(std::vector<Material> materials, size_t texture_count, Lighting lighting);

  void set_lighting(Lighting lighting) { lighting_ = lighting; }
  /// `levels` runs from the smallest up; none takes the texture away.
  void set_texture(size_t texture, std::span<const std::shared_ptr<const Image>> levels);
  [[nodiscard]] uint64_t texture_bytes() const;

  /// Draws into an sRGB target, and returns how many triangles that took. OpenGL keeps a copy of
  /// the meshes for as long as they live.
  size_t draw(const gl::Target& target, const Camera& camera, std::span<const PlacedMeshes> placed);

 private:
  enum class Pass : uint8_t { depth, color };

  struct Texture {
    gl::Object object;
    uint64_t bytes = 0;
  };

  struct Upload {
    const Mesh* mesh;
    Box bounds;
    gl::Object vertices;
    gl::Object indices;
  };
  struct Part {
    const Upload* upload;
    const glm::mat4* transform;

    [[nodiscard]] const Mesh& mesh() const { return *upload->mesh; }
  };

  const std::vector<Upload>& uploads_of(const std::shared_ptr<const std::vector<Mesh>>& meshes);
  void use_material(uint32_t index, const Camera& camera, Pass pass);
  void draw_parts(std::span<const Part> parts, const Camera& camera, Pass pass);
  void bind_texture(GLuint unit, const TextureUse& use);
  void draw_solid(std::vector<Part> parts, const Camera& camera);
  void draw_blended(std::span<const Part> parts, const Camera& camera);

  std::vector<Material> materials_;
  Lighting lighting_;
  std::vector<Texture> textures_;
  std::map<std::weak_ptr<const std::vector<Mesh>>, std::vector<Upload>, std::owner_less<>> uploads_;
  glm::mat4 nudge_{1};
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
