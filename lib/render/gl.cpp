#include "lib/render/gl.h"

#include <fmt/core.h>

#include <array>

#include "lib/base/error.h"

namespace ptm::gl {
namespace {

void check_errors() {
  const GLenum error = glGetError();
  if (error == GL_OUT_OF_MEMORY) throw Error("OpenGL is out of memory");
  if (error != GL_NO_ERROR) throw Error(fmt::format("OpenGL failed with error {:#x}", error));
}

void attach_shader(const Object& program, GLenum stage, const char* source) {
  const Object shader(glCreateShader(stage), [](GLuint name) { glDeleteShader(name); });
  glShaderSource(shader.name(), 1, &source, nullptr);
  glCompileShader(shader.name());
  GLint compiled = 0;
  glGetShaderiv(shader.name(), GL_COMPILE_STATUS, &compiled);
  if (compiled == GL_FALSE) {
    std::array<char, 1024> log{};
    glGetShaderInfoLog(shader.name(), log.size(), nullptr, log.data());
    throw Error(fmt::format("a shader does not compile: {}", log.data()));
  }
  glAttachShader(program.name(), shader.name());
}

Object make_framebuffer(const Object& color) {
  GLuint name = 0;
  glCreateFramebuffers(1, &name);
  glNamedFramebufferTexture(name, GL_COLOR_ATTACHMENT0, color.name(), 0);
  return {name, [](GLuint old) { glDeleteFramebuffers(1, &old); }};
}

}  // namespace

Object make_buffer(std::span<const std::byte> content) {
  GLuint name = 0;
  glCreateBuffers(1, &name);
  Object buffer(name, [](GLuint old) { glDeleteBuffers(1, &old); });
  glNamedBufferData(name, std::ssize(content), content.data(), GL_STATIC_DRAW);
  check_errors();
  return buffer;
}

Object make_texture(GLenum format, glm::uvec2 size, size_t levels, GLenum kind) {
  GLuint name = 0;
  glCreateTextures(kind, 1, &name);
  Object texture(name, [](GLuint old) { glDeleteTextures(1, &old); });
  glTextureStorage2D(name, static_cast<GLsizei>(levels), format, static_cast<GLsizei>(size.x),
                     static_cast<GLsizei>(size.y));
  check_errors();
  return texture;
}

Object make_view(const Object& texture, GLenum format, size_t levels) {
  GLuint name = 0;
  glGenTextures(1, &name);
  glTextureView(name, GL_TEXTURE_2D, texture.name(), format, 0, static_cast<GLuint>(levels), 0, 1);
  return {name, [](GLuint old) { glDeleteTextures(1, &old); }};
}

Object make_sampler() {
  GLuint name = 0;
  glCreateSamplers(1, &name);
  return {name, [](GLuint old) { glDeleteSamplers(1, &old); }};
}

Object make_vertex_array() {
  GLuint name = 0;
  glCreateVertexArrays(1, &name);
  return {name, [](GLuint old) { glDeleteVertexArrays(1, &old); }};
}

Object make_program(const char* vertex_shader, const char* fragment_shader) {
  Object program(glCreateProgram(), [](GLuint name) { glDeleteProgram(name); });
  attach_shader(program, GL_VERTEX_SHADER, vertex_shader);
  attach_shader(program, GL_FRAGMENT_SHADER, fragment_shader);
  glLinkProgram(program.name());
  GLint linked = 0;
  glGetProgramiv(program.name(), GL_LINK_STATUS, &linked);
  if (linked == GL_FALSE) throw Error("a shader program does not link");
  return program;
}

Target::Target(GLenum color_format, glm::uvec2 size)
    : size_(size),
      color_(make_texture(color_format, size, 1)),
      depth_(make_texture(GL_DEPTH_COMPONENT32F, size, 1)),
      framebuffer_(make_framebuffer(color_)) {
  glNamedFramebufferTexture(framebuffer_.name(), GL_DEPTH_ATTACHMENT, depth_.name(), 0);
}

void Target::begin() const {
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.name());
  glViewport(0, 0, static_cast<GLsizei>(size_.x), static_cast<GLsizei>(size_.y));
  glClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);
  glEnable(GL_DEPTH_TEST);
  glDepthFunc(GL_GEQUAL);
  glDepthMask(GL_TRUE);
  const float farthest = 0;
  glClearBufferfv(GL_DEPTH, 0, &farthest);
}

void Target::read(GLenum format, GLenum type, std::span<std::byte> pixels) const {
  glGetTextureImage(color_.name(), 0, format, type, static_cast<GLsizei>(pixels.size()),
                    pixels.data());
  check_errors();
}

void Target::read_depth(std::span<float> depths) const {
  glGetTextureImage(depth_.name(), 0, GL_DEPTH_COMPONENT, GL_FLOAT,
                    static_cast<GLsizei>(depths.size_bytes()), depths.data());
  check_errors();
}

Layer::Layer(GLenum format, glm::uvec2 size)
    : size_(size), color_(make_texture(format, size, 1)), framebuffer_(make_framebuffer(color_)) {}

void Layer::bind(const Target& with_depth_of) const {
  glNamedFramebufferTexture(framebuffer_.name(), GL_DEPTH_ATTACHMENT, with_depth_of.depth_texture(),
                            0);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.name());
}

void set_enabled(GLenum capability, bool enabled) { (enabled ? glEnable : glDisable)(capability); }

}  // namespace ptm::gl
