#include "lib/coverage/id_renderer.h"

#include <glm/gtc/type_ptr.hpp>

#include "lib/geometry/camera.h"

namespace ptm {
namespace {

constexpr GLsizei kFaceSize = 24;
constexpr std::array<glm::dvec3, kBoxViews> kFaces = {
    {{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}}};

constexpr const char* kVertexShader = R"(#version 450 core
layout(location = 0) in vec3 position;
layout(location = 1) in vec2 vertex_uv;
layout(location = 2) in uint colour;
layout(location = 0) uniform mat4 view_projection;
out vec2 uv;
flat out uint id;
void main() {
  gl_Position = view_projection * vec4(position, 1);
  uv = vertex_uv;
  id = colour;
})";

// Glass and foliage take every other pixel, so that both they and what is behind them count.
constexpr const char* kFragmentShader = R"(#version 450 core
layout(location = 1) uniform float code_of_one_uv_a_pixel;
in vec2 uv;
flat in uint id;
out uint pixel;
void main() {
  float squared_step = max(max(dot(dFdx(uv), dFdx(uv)), dot(dFdy(uv), dFdy(uv))), 1e-30);
  if (id >> 31 != 0u && (int(gl_FragCoord.x) + int(gl_FragCoord.y)) % 2 == 0) discard;
  pixel = id * 64u + uint(clamp(log2(squared_step) + code_of_one_uv_a_pixel + 0.5, 0, 63));
})";
static_assert(Footprint::kCount == 64);

}  // namespace

IdRenderer::IdRenderer(const IdMesh& mesh)
    : mesh_(mesh),
      atlas_(GL_R32UI, {kFaces.size() * kFaceSize, kMaxPoints * kFaceSize}),
      program_(gl::make_program(kVertexShader, kFragmentShader)),
      vertices_(gl::make_buffer(std::as_bytes(std::span(mesh.vertices)))),
      vertex_array_(gl::make_vertex_array()) {
  glUseProgram(program_.name());
  glUniform1f(1, Footprint::of(std::log2(kFaceSize / 2.0)).code);
  glBindVertexArray(vertex_array_.name());
  glBindVertexBuffer(0, vertices_.name(), 0, sizeof(IdMesh::IdVertex));
  glVertexAttribFormat(0, 3, GL_FLOAT, GL_FALSE, offsetof(IdMesh::IdVertex, position));
  glVertexAttribFormat(1, 2, GL_FLOAT, GL_FALSE, offsetof(IdMesh::IdVertex, uv));
  glVertexAttribIFormat(2, 1, GL_UNSIGNED_INT, offsetof(IdMesh::IdVertex, colour));
  for (const GLuint attribute : {0U, 1U, 2U}) {
    glVertexAttribBinding(attribute, 0);
    glEnableVertexAttribArray(attribute);
  }
}

void IdRenderer::draw_box(const glm::dvec3& eye, size_t row, std::span<const uint32_t> cells) {
  std::array<std::vector<Triangle>, kBoxViews> views;
  for (const uint32_t cell : cells) mesh_.add_to_views(cell, eye, kFaceSize, views);
  for (uint32_t view = 0; view < kBoxViews; ++view) {
    if (views[view].empty()) continue;
    const Camera camera({.eye = eye, .target = eye + (kFaces[view] * mesh_.size), .fov = 90},
                        glm::dvec3(0), 1, mesh_.size);
    glViewport(static_cast<GLint>(view) * kFaceSize, static_cast<GLint>(row) * kFaceSize, kFaceSize,
               kFaceSize);
    glUniformMatrix4fv(0, 1, GL_FALSE, glm::value_ptr(camera.view_projection()));
    const gl::Object indices = gl::make_buffer(std::as_bytes(std::span(views[view])));
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices.name());
    glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(3 * views[view].size()), GL_UNSIGNED_INT,
                   nullptr);
  }
}

void IdRenderer::count_pixels(std::span<const glm::dvec3> points, std::span<const uint32_t> cells,
                              std::span<Tally> tallies) {
  atlas_.begin();
  constexpr std::array<GLuint, 4> kNoCell{};
  glClearBufferuiv(GL_COLOR, 0, kNoCell.data());
  for (size_t row = 0; row < points.size(); ++row) draw_box(points[row], row, cells);
  std::vector<uint32_t> colours(size_t{atlas_.size().x} * atlas_.size().y);
  atlas_.read(GL_RED_INTEGER, GL_UNSIGNED_INT, std::as_writable_bytes(std::span(colours)));
  for (const uint32_t colour : colours) {
    if (colour == 0) continue;
    Tally& tally = tallies[(colour / Footprint::kCount) - 1];
    ++tally.pixels;
    tally.footprints += colour % Footprint::kCount;
  }
}

}  // namespace ptm
