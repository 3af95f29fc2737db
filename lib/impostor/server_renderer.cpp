#include "lib/impostor/server_renderer.h"

#include <algorithm>

#include "lib/base/quantile.h"

namespace ptm::impostor {
namespace {

enum StudioUniform : uint8_t { usual_depth = 4, edge_step };
enum StudioTexture : uint8_t { scene_depth = 1, scene_colour };

constexpr const char* kWholePictureShader = R"(#version 450 core
void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }
)";

// Our depth buffer holds the near distance over the distance: inverse linear depth as it stands.
constexpr const char* kDepthLookup = R"(
layout(binding = 1) uniform sampler2D scene_depth;
layout(location = 4) uniform float usual_depth;
layout(location = 5) uniform float edge_step;

float at(int x, int y) {
  ivec2 place = clamp(ivec2(gl_FragCoord.xy) + ivec2(x, y), ivec2(0), textureSize(scene_depth, 0) - 1);
  return texelFetch(scene_depth, place, 0).r;
}
)";

constexpr const char* kScharrShader = R"(
out uint is_edge;

void main() {
  float rising = at(1, 1) - at(-1, -1);
  float falling = at(1, -1) - at(-1, 1);
  vec2 gradient = vec2(3 * (rising + falling) + 10 * (at(1, 0) - at(-1, 0)),
                       3 * (rising - falling) + 10 * (at(0, 1) - at(0, -1))) / 16;
  is_edge = uint(length(gradient) > edge_step * (at(0, 0) + usual_depth));
}
)";

// Packs a Finding. Resampling moves an outline by up to a pixel, which is no fault.
constexpr const char* kComparingShader = R"(
layout(binding = 2) uniform sampler2D scene_colour;
out uint finding;

void main() {
  vec4 around = vec4(at(-1, -1), at(1, -1), at(-1, 1), at(1, 1));
  float here = at(0, 0);
  float nearest = max(here, max(max(around.x, around.y), max(around.z, around.w)));
  float farthest = min(here, min(min(around.x, around.y), min(around.z, around.w)));
  float margin = edge_step * (here + usual_depth);

  vec3 linear = texelFetch(scene_colour, ivec2(gl_FragCoord.xy), 0).rgb;
  vec3 stored = mix(12.92 * linear, 1.055 * pow(linear, vec3(1 / 2.4)) - 0.055,
                    greaterThan(linear, vec3(0.0031308)));
  uint error = uint(distance(colour().rgb, stored) * 255 / sqrt(3) + 0.5);
  finding = (leaf_number() + 1u) | uint(own_depth() > nearest + margin) << 22 |
            uint(own_depth() < farthest - margin) << 23 | min(error, 255u) << 24;
}
)";

/// Rather far than near, since it sets how finely depths are told apart.
float usual_of(std::span<const float> depths, float otherwise) {
  constexpr size_t kSamples = 2000;
  std::vector<float> samples;
  for (size_t i = 0; i < depths.size(); i += (depths.size() / kSamples) | 1) {
    if (depths[i] > 0) samples.push_back(depths[i]);
  }
  return samples.empty() ? otherwise : quantile(samples, 0.25);
}

template <class Value>
void read_into(const gl::Target& target, GLenum format, GLenum type, PixelMap<Value>& map) {
  if (map.size != target.size()) map.reset(target.size());
  target.read(format, type, std::as_writable_bytes(std::span(map.values)));
}

}  // namespace

ServerRenderer::Targets::Targets(glm::uvec2 size)
    : scene(make_picture_target(size)), edges(GL_R8UI, size), findings(GL_R32UI, size) {}

ServerRenderer::ServerRenderer(WholeScene scene)
    : scene_(std::move(scene), {}),
      inspector_(std::string(kDepthLookup) + kComparingShader),
      edge_program_(gl::make_program(
          kWholePictureShader,
          (std::string("#version 450 core") + kDepthLookup + kScharrShader).c_str())),
      no_vertices_(gl::make_vertex_array()),
      plain_sampler_(gl::make_sampler()) {
  glPixelStorei(GL_PACK_ALIGNMENT, 1);
  glSamplerParameteri(plain_sampler_.name(), GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  for (const GLuint program : {inspector_.program(), edge_program_.name()})
    glProgramUniform1f(program, edge_step, kEdgeStep);
}

const Shot& ServerRenderer::shoot(const Viewpoint& view, const Display& display) {
  if (!targets_ || targets_->scene.size() != display.size) targets_.emplace(display.size);
  const gl::Target& target = targets_->scene;
  scene_.renderer().set_lighting(display.unlit ? Lighting::unlit : Lighting::lit);
  scene_.draw(target, view);
  shot_.reference = {view, display.size};
  read_into(target, GL_RGBA, GL_UNSIGNED_BYTE, shot_.colours);
  read_depths(scene_.camera(view, target.aspect()).near());
  find_edges();
  return shot_;
}

void ServerRenderer::read_depths(double near) {
  PixelMap<float>& depths = shot_.depths;
  if (depths.size != shot_.colours.size) depths.reset(shot_.colours.size);
  targets_->scene.read_depth(depths.values);
  usual_depth_ = usual_of(depths.values, static_cast<float>(near / opening().size));
  shot_.reference.depth_unit = usual_depth_ / near / kUsualDepth;
  constexpr float kNearest = static_cast<float>(kMaxDepth) / kUsualDepth;
  const float scale = 1 / usual_depth_;
  for (float& depth : depths.values) depth = std::min(depth * scale, kNearest);
}

void ServerRenderer::find_edges() {
  targets_->edges.begin();
  glDisable(GL_DEPTH_TEST);
  glDisable(GL_BLEND);
  glDisable(GL_CULL_FACE);
  glBindSampler(scene_depth, plain_sampler_.name());
  glBindTextureUnit(scene_depth, targets_->scene.depth_texture());
  glUseProgram(edge_program_.name());
  glUniform1f(usual_depth, usual_depth_);
  glBindVertexArray(no_vertices_.name());
  glDrawArrays(GL_TRIANGLES, 0, 3);
  read_into(targets_->edges, GL_RED_INTEGER, GL_UNSIGNED_BYTE, shot_.edges);
}

const PixelMap<Finding>& ServerRenderer::inspect(const Uploads& uploads) {
  const gl::Target& target = targets_->findings;
  target.begin();
  constexpr std::array<GLuint, 4> kHoles = {Finding::kHole};
  glClearBufferuiv(GL_COLOR, 0, kHoles.data());
  glBindSampler(scene_colour, plain_sampler_.name());
  glBindTextureUnit(scene_colour, targets_->scene.color_texture());
  glProgramUniform1f(inspector_.program(), usual_depth, usual_depth_);
  inspector_.draw(uploads, shot_.reference.view, target.aspect(), opening().size);
  read_into(target, GL_RED_INTEGER, GL_UNSIGNED_INT, findings_);
  return findings_;
}

}  // namespace ptm::impostor
