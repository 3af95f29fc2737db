#pragma once
// Owners for OpenGL's objects. All need a current context, from making to destruction.

#include <epoxy/gl.h>

#include <glm/vec2.hpp>
#include <span>
#include <utility>

namespace ptm::gl {

class Object {
 public:
  using Delete = void (*)(GLuint);

  Object() = default;
  Object(GLuint name, Delete destroy) : name_(name), destroy_(destroy) {}
  Object(Object&& other) noexcept
      : name_(std::exchange(other.name_, 0)), destroy_(other.destroy_) {}
  Object& operator=(Object&& other) noexcept {
    std::swap(name_, other.name_);
    std::swap(destroy_, other.destroy_);
    return *this;
  }
  ~Object() {
    if (name_ != 0) destroy_(name_);
  }

  [[nodiscard]] GLuint name() const { return name_; }

 private:
  GLuint name_ = 0;
  Delete destroy_ = nullptr;
};

Object make_buffer(std::span<const std::byte> content);
Object make_texture(GLenum format, glm::uvec2 size, size_t levels, GLenum kind = GL_TEXTURE_2D);
/// The same texels, read in another format of their size.
Object make_view(const Object& texture, GLenum format, size_t levels);
Object make_sampler();
Object make_vertex_array();
Object make_program(const char* vertex_shader, const char* fragment_shader);

/// A colour image and a depth buffer to draw into.
class Target {
 public:
  Target(GLenum color_format, glm::uvec2 size);

  /// Binds it, clears its depth, and sets up depth testing as Camera needs.
  void begin() const;
  /// The bottom row comes first.
  void read(GLenum format, GLenum type, std::span<std::byte> pixels) const;
  void read_depth(std::span<float> depths) const;

  [[nodiscard]] glm::uvec2 size() const { return size_; }
  [[nodiscard]] double aspect() const { return static_cast<double>(size_.x) / size_.y; }
  [[nodiscard]] GLuint color_texture() const { return color_.name(); }
  [[nodiscard]] GLuint depth_texture() const { return depth_.name(); }
  [[nodiscard]] GLuint framebuffer() const { return framebuffer_.name(); }

 private:
  glm::uvec2 size_;
  Object color_;
  Object depth_;
  Object framebuffer_;
};

/// A colour image to draw into, with another's depth buffer.
class Layer {
 public:
  Layer(GLenum format, glm::uvec2 size);

  void bind(const Target& with_depth_of) const;

  [[nodiscard]] glm::uvec2 size() const { return size_; }
  [[nodiscard]] GLuint texture() const { return color_.name(); }

 private:
  glm::uvec2 size_;
  Object color_;
  Object framebuffer_;
};

void set_enabled(GLenum capability, bool enabled);

}  // namespace ptm::gl
