#include "lib/coverage/id_renderer.h"

#include <glm/gtc/type_ptr.hpp>
#include <map>

#include "lib/asset/camera.h"

namespace ptm {
namespace {

constexpr GLsizei kFaceSize = 64;
constexpr uint32_t kSeeThrough = 1U << 31;
constexpr std::array<glm::dvec3, 6> kFaces = {
    {{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}}};

constexpr const char* kVertexShader = R"(#version 450 core
layout(location = 0) in vec3 position;
layout(location = 1) in uint colour;
layout(location = 0) uniform mat4 view_projection;
flat out uint id;
void main() {
  gl_Position = view_projection * vec4(position, 1);
  id = colour;
})";

// Glass and foliage take every other pixel, so that both they and what is behind them count.
constexpr const char* kFragmentShader = R"(#version 450 core
flat in uint id;
out uint pixel;
void main() {
  if (id >> 31 != 0u && (int(gl_FragCoord.x) + int(gl_FragCoord.y)) % 2 == 0) discard;
  pixel = id & 0x7FFFFFFFu;
})";

}  // namespace

IdMesh::IdMesh(const Soup& soup, const Cells& cells)
    : runs(cells.tree.cell_count()), size(soup.bounds.diagonal()) {
  std::vector<std::vector<const Face*>> faces(runs.size());
  for (size_t i = 0; i < soup.faces.size(); ++i) faces[cells.owners[i]].push_back(&soup.faces[i]);
  for (const bool two_sided : {false, true}) {
    for (uint32_t cell = 0; cell < runs.size(); ++cell) {
      Run& run = runs[cell][two_sided ? 1 : 0];
      run.first_index = static_cast<uint32_t>(indices.size());
      std::map<std::tuple<float, float, float, bool>, uint32_t> numbers;
      for (const Face* face : faces[cell]) {
        if (face->two_sided != two_sided) continue;
        for (const glm::vec3& p : face->corners) {
          const auto [entry, added] =
              numbers.try_emplace({p.x, p.y, p.z, face->opaque}, vertices.size());
          if (added) vertices.push_back({p, (cell + 1) | (face->opaque ? 0 : kSeeThrough)});
          indices.push_back(entry->second);
          run.bounds.add(p);
          ++run.index_count;
        }
      }
    }
  }
}

IdRenderer::IdRenderer(const IdMesh& mesh)
    : mesh_(mesh),
      atlas_(GL_R32UI, {kFaces.size() * kFaceSize, kMaxPoints * kFaceSize}),
      program_(gl::make_program(kVertexShader, kFragmentShader)),
      vertices_(gl::make_buffer(std::as_bytes(std::span(mesh.vertices)))),
      indices_(gl::make_buffer(std::as_bytes(std::span(mesh.indices)))),
      vertex_array_(gl::make_vertex_array()) {
  glUseProgram(program_.name());
  glBindVertexArray(vertex_array_.name());
  glBindVertexBuffer(0, vertices_.name(), 0, sizeof(IdMesh::IdVertex));
  glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices_.name());
  glVertexAttribFormat(0, 3, GL_FLOAT, GL_FALSE, offsetof(IdMesh::IdVertex, position));
  glVertexAttribIFormat(1, 1, GL_UNSIGNED_INT, offsetof(IdMesh::IdVertex, colour));
  for (const GLuint attribute : {0U, 1U}) {
    glVertexAttribBinding(attribute, 0);
    glEnableVertexAttribArray(attribute);
  }
}

void IdRenderer::draw_view(const glm::dvec3& eye, const glm::dvec3& direction,
                           std::span<const uint32_t> cells) {
  const Camera camera({.eye = eye, .target = eye + (direction * mesh_.size), .fov = 90},
                      glm::dvec3(0), 1, mesh_.size);
  glUniformMatrix4fv(0, 1, GL_FALSE, glm::value_ptr(camera.view_projection()));
  for (const bool two_sided : {false, true}) {
    gl::set_enabled(GL_CULL_FACE, !two_sided);
    IdMesh::Run joined;
    const auto flush = [&] {
      if (joined.index_count == 0) return;
      // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes the offset as a pointer
      const auto* offset = reinterpret_cast<const void*>(joined.first_index * sizeof(uint32_t));
      glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(joined.index_count), GL_UNSIGNED_INT,
                     offset);
    };
    for (const uint32_t cell : cells) {
      const IdMesh::Run& run = mesh_.runs[cell][two_sided ? 1 : 0];
      if (!camera.may_see(run.bounds)) continue;
      if (run.first_index != joined.first_index + joined.index_count) {
        flush();
        joined = {run.first_index};
      }
      joined.index_count += run.index_count;
    }
    flush();
  }
}

void IdRenderer::count_pixels(std::span<const glm::dvec3> points, std::span<const uint32_t> cells,
                              std::span<uint32_t> pixels) {
  atlas_.begin();
  constexpr std::array<GLuint, 4> kNoCell{};
  glClearBufferuiv(GL_COLOR, 0, kNoCell.data());
  for (size_t row = 0; row < points.size(); ++row) {
    for (size_t column = 0; column < kFaces.size(); ++column) {
      glViewport(static_cast<GLint>(column) * kFaceSize, static_cast<GLint>(row) * kFaceSize,
                 kFaceSize, kFaceSize);
      draw_view(points[row], kFaces[column], cells);
    }
  }
  std::vector<uint32_t> colours(size_t{atlas_.size().x} * atlas_.size().y);
  atlas_.read(GL_RED_INTEGER, GL_UNSIGNED_INT, std::as_writable_bytes(std::span(colours)));
  for (const uint32_t colour : colours) {
    if (colour != 0) ++pixels[colour - 1];
  }
}

}  // namespace ptm
