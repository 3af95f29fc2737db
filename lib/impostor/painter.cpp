#include "lib/impostor/painter.h"

#include <glm/gtc/type_ptr.hpp>

#include "formats/common/convert.h"
#include "lib/impostor/projection.h"

namespace ptm::impostor {
namespace {

enum PainterUniform : uint8_t { to_clip, to_texture, first_leaf, advantage };

constexpr const char* kImpostorVertexShader = R"(#version 450 core
layout(location = 0) in vec3 corner;
layout(location = 0) uniform mat4 to_clip;
layout(location = 1) uniform vec4 to_texture;
layout(location = 2) uniform uint first_leaf;
layout(location = 3) uniform float advantage;
out vec2 place;
flat out uint leaf;

void main() {
  gl_Position = to_clip * vec4(corner.xy, 1, corner.z);
  gl_Position.z *= advantage;
  place = (corner.xy - to_texture.xy) * to_texture.zw;
  leaf = first_leaf + uint(gl_VertexID) / 4u;
}
)";

constexpr const char* kImpostorFragmentStart = R"(#version 450 core
layout(binding = 0) uniform sampler2D picture;
layout(location = 3) uniform float advantage;
in vec2 place;
flat in uint leaf;

vec4 colour() { return textureLod(picture, place, 0); }
float own_depth() { return gl_FragCoord.z / advantage; }
uint leaf_number() { return leaf; }
)";

}  // namespace

Upload::Upload(const Impostor& impostor)
    : reference_(impostor.reference),
      bounds_(impostor.bounds()),
      colour_(gl::make_texture(GL_RGBA8, {bounds_.width(), bounds_.height()}, 1)) {
  glClearTexImage(colour_.name(), 0, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
  glTextureParameteri(colour_.name(), GL_TEXTURE_MIN_FILTER, GL_LINEAR);
  glTextureParameteri(colour_.name(), GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
  glTextureParameteri(colour_.name(), GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
  set_leaves(impostor.leaves);
}

void Upload::set_leaves(std::span<const Leaf> leaves, const std::vector<bool>& hidden) {
  // Leaves overlap, which closes the cracks where a corner meets the middle of a side.
  constexpr float kOverlap = 0.45F;
  std::vector<glm::vec3> corners(4 * leaves.size(), glm::vec3(0));
  for (size_t i = 0; i < leaves.size(); ++i) {
    if (!hidden.empty() && hidden[i]) continue;
    const auto& [region, depths] = leaves[i];
    const glm::vec2 low = glm::vec2(region.x0, region.y0) - kOverlap;
    const glm::vec2 high = glm::vec2(region.x1, region.y1) + kOverlap;
    for (size_t k = 0; k < depths.size(); ++k)
      corners[(4 * i) + k] = {k % 2 == 0 ? low.x : high.x, k < 2 ? low.y : high.y, depths[k]};
  }
  corners_ = gl::make_buffer(std::as_bytes(std::span(corners)));
  leaf_count_ = leaves.size();
}

void Upload::set_colour(const Region& region, const Image& rgb) {
  glTextureSubImage2D(colour_.name(), 0, static_cast<GLint>(region.x0 - bounds_.x0),
                      static_cast<GLint>(region.y0 - bounds_.y0),
                      static_cast<GLsizei>(region.width()), static_cast<GLsizei>(region.height()),
                      GL_RGBA, GL_UNSIGNED_BYTE, converted(rgb, 4, 8).data.data());
}

Painter::Painter(const std::string& main)
    : program_(gl::make_program(kImpostorVertexShader, (kImpostorFragmentStart + main).c_str())),
      vertex_array_(gl::make_vertex_array()) {
  glEnableVertexArrayAttrib(vertex_array_.name(), 0);
  glVertexArrayAttribFormat(vertex_array_.name(), 0, 3, GL_FLOAT, GL_FALSE, 0);
}

void Painter::make_indices(size_t leaves) {
  if (leaves <= indexed_leaves_) return;
  indexed_leaves_ = std::bit_ceil(leaves);
  std::vector<std::array<uint32_t, 6>> quads(indexed_leaves_);
  for (uint32_t i = 0, at = 0; i < quads.size(); ++i, at += 4)
    quads[i] = {at, at + 1, at + 2, at + 2, at + 1, at + 3};
  indices_ = gl::make_buffer(std::as_bytes(std::span(quads)));
  glVertexArrayElementBuffer(vertex_array_.name(), indices_.name());
}

void Painter::draw(const Uploads& uploads, const Viewpoint& view, double aspect,
                   double scene_size) {
  // Where two show the same surface, the newer one is to win.
  constexpr float kAdvantage = 1.003F;
  const glm::dmat4 projection = Camera(view, view.eye, aspect, scene_size).view_projection();
  glUseProgram(program_.name());
  glBindVertexArray(vertex_array_.name());
  glBindSampler(0, 0);
  glDisable(GL_BLEND);
  glDisable(GL_CULL_FACE);
  GLuint leaves = 0;
  float nearer = 1;
  for (const auto& [id, upload] : uploads) {
    const Region& bounds = upload.bounds_;
    const glm::mat4 matrix = projection * unprojection(upload.reference_, view.eye);
    glUniformMatrix4fv(to_clip, 1, GL_FALSE, glm::value_ptr(matrix));
    glUniform4fv(to_texture, 1,
                 glm::value_ptr(
                     glm::vec4(bounds.x0, bounds.y0, 1.0 / bounds.width(), 1.0 / bounds.height())));
    glUniform1ui(first_leaf, leaves);
    glUniform1f(advantage, nearer);
    make_indices(upload.leaf_count_);
    glBindTextureUnit(0, upload.colour_.name());
    glVertexArrayVertexBuffer(vertex_array_.name(), 0, upload.corners_.name(), 0,
                              sizeof(glm::vec3));
    glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(6 * upload.leaf_count_), GL_UNSIGNED_INT,
                   nullptr);
    leaves += static_cast<GLuint>(upload.leaf_count_);
    nearer *= kAdvantage;
  }
}

}  // namespace ptm::impostor
