#include "lib/render/renderer.h"

#include <algorithm>
#include <glm/gtc/type_ptr.hpp>

namespace ptm {
namespace {

gl::Object vertex_layout() {
  struct Attribute {
    GLint components;
    GLuint offset;
  };
  constexpr std::array<Attribute, 4> kAttributes = {{{3, offsetof(Vertex, position)},
                                                     {3, offsetof(Vertex, normal)},
                                                     {4, offsetof(Vertex, uv)},
                                                     {4, offsetof(Vertex, color)}}};
  gl::Object array = gl::make_vertex_array();
  for (GLuint i = 0; i < kAttributes.size(); ++i) {
    glEnableVertexArrayAttrib(array.name(), i);
    glVertexArrayAttribFormat(array.name(), i, kAttributes[i].components, GL_FLOAT, GL_FALSE,
                              kAttributes[i].offset);
    glVertexArrayAttribBinding(array.name(), i, 0);
  }
  return array;
}

/// With round coordinates, whole edges run exactly through the centres of pixels. A hidden face
/// that shares such an edge would tie in depth and show as a line, so the picture moves over a
/// little.
glm::mat4 nudge_for(glm::uvec2 size) {
  constexpr glm::vec2 kPixels(1.0F / 53, 1.0F / 23);
  glm::mat4 nudge(1);
  nudge[3] = glm::vec4(2.0F * kPixels / glm::vec2(size), 0, 1);
  return nudge;
}

void use_solid(const Solid& solid, uint32_t material) {
  glUniform3fv(kGround, 1, glm::value_ptr(solid.ground));
  glUniform3fv(kGrain, 1, glm::value_ptr(solid.grain));
  glUniform1f(kSolidScale, solid.scale);
  glUniform1ui(kSolidNumber, material + 1);
}

void use_transform(const glm::mat4& transform) {
  glUniformMatrix4fv(kModel, 1, GL_FALSE, glm::value_ptr(transform));
  glUniformMatrix3fv(kNormalMatrix, 1, GL_TRUE, glm::value_ptr(glm::inverse(glm::mat3(transform))));
  glFrontFace(glm::determinant(transform) < 0 ? GL_CW : GL_CCW);
}

}  // namespace

const std::vector<Renderer::Upload>& Renderer::uploads_of(
    const std::shared_ptr<const std::vector<Mesh>>& meshes) {
  const auto [entry, added] = uploads_.try_emplace(meshes);
  for (size_t i = 0; added && i < meshes->size(); ++i) {
    const Mesh& mesh = (*meshes)[i];
    entry->second.push_back({&mesh, bounds_of(mesh),
                             gl::make_buffer(std::as_bytes(std::span(mesh.vertices))),
                             gl::make_buffer(std::as_bytes(std::span(mesh.triangles)))});
  }
  return entry->second;
}

Renderer::Renderer(std::vector<Material> materials, size_t texture_count,
                   const RenderOptions& options)
    : materials_(std::move(materials)),
      lighting_(options.lighting),
      environment_(options.environment),
      clip_(options.clip),
      solid_pass_(options.make_texturer ? options.make_texturer() : nullptr),
      textures_(texture_count),
      vertex_array_(vertex_layout()) {}

const gl::Object& Renderer::program_for(const ShaderVariant& variant) {
  gl::Object& program = programs_[variant];
  if (program.name() == 0)
    program = gl::make_program(vertex_shader(variant).c_str(), fragment_shader(variant).c_str());
  return program;
}

/// Maps beyond the units that there are go without.
std::vector<glm::mat3x2> Renderer::bind_maps(const MaterialMaps& maps, size_t kinds,
                                             ShaderVariant& variant) {
  std::vector<glm::mat3x2> matrices;
  for (size_t kind = 0; kind < kinds && kFirstMapUnit + matrices.size() < kUnitCount; ++kind) {
    const TextureUse* use = maps[kind];
    if (use == nullptr || !textures_.has(use->texture)) continue;
    textures_.bind(static_cast<GLuint>(kFirstMapUnit + matrices.size()), *use,
                   kMapKinds[kind].meaning == MapKind::Meaning::colour);
    variant.uv_sets[kind] = use->uv_set;
    matrices.push_back(use->transform.matrix());
  }
  return matrices;
}

void Renderer::use_light(const Material& material, const Shading& shading) {
  if (!environment_) environment_ = Environment::studio();
  if (environment_map_.name() == 0) environment_map_ = environment_->upload();
  glBindTextureUnit(kEnvironmentUnit, environment_map_.name());
  // Others draw in this context too, and these two have their own filters.
  glBindSamplers(kEnvironmentUnit, 2, nullptr);
  // Until its map is there, a surface that glows in places does not glow at all.
  const std::optional<TextureUse>& glow = material.texture(TextureRole::emissive);
  const bool awaits_glow = glow && !textures_.has(glow->texture);
  glUniform3fv(kEmissive, 1, glm::value_ptr(awaits_glow ? glm::vec3(0) : material.emissive));
  const auto set = [](GLint location, std::span<const glm::vec3> values) {
    glUniform3fv(location, static_cast<GLsizei>(values.size()), glm::value_ptr(values[0]));
  };
  set(kDiffuseLight, environment_->diffuse());
  set(kFactorsUniform, shading.factors);
}

void Renderer::use_material(uint32_t index, const Camera& camera, Pass pass, bool is_cap) {
  const Material& material = materials_[index];
  const Shading& shading = shadings_.try_emplace(index, material).first->second;
  ShaderOutput output = ShaderOutput::colour;
  if (pass == Pass::winding) output = ShaderOutput::winding;
  if (pass == Pass::solid_sample) output = ShaderOutput::solid_sample;
  if (pass == Pass::address) output = ShaderOutput::address;
  if (pass == Pass::color && material.solid) output = ShaderOutput::solid_colour;
  const bool lit = pass == Pass::color && lighting_ == Lighting::lit && !material.unlit;
  ShaderVariant variant{material.alpha_mode, lit,    output,
                        clip_.has_value(),   is_cap, lit ? shading.extensions : 0};
  const bool needs_base = pass >= Pass::color || material.alpha_mode == AlphaMode::mask;
  const std::vector<glm::mat3x2> uv_matrices =
      bind_maps(shading.maps, lit ? kMapKinds.size() : size_t{needs_base}, variant);
  glUseProgram(program_for(variant).name());
  for (GLint location = kUvMatrices; const glm::mat3x2& matrix : uv_matrices)
    glUniformMatrix3x2fv(location++, 1, GL_FALSE, glm::value_ptr(matrix));
  if (lit) use_light(material, shading);
  if (pass == Pass::address) glUniform1f(kLabel, static_cast<float>(index + 1));
  glUniformMatrix4fv(kViewProjection, 1, GL_FALSE,
                     glm::value_ptr(nudge_ * camera.view_projection()));
  glUniform3fv(kEye, 1, glm::value_ptr(glm::vec3(camera.eye())));
  glUniform4fv(kBaseColor, 1, glm::value_ptr(material.solid ? glm::vec4(1) : material.base_color));
  glUniform1f(kAlphaCutoff, material.alpha_cutoff);
  gl::set_enabled(GL_CULL_FACE, !material.double_sided && pass != Pass::winding);
  if (clip_) glUniform4fv(kClipPlane, 1, glm::value_ptr(camera.relative_plane(*clip_)));
  if (material.solid) use_solid(*material.solid, index);
  if (is_cap) glBindTextureUnit(kWindingUnit, windings_.at(index).texture());
}

/// Along a line of sight, what is left beyond the plane has one more back face than front faces
/// just where the plane is inside the object. So those are counted for each solid material.
std::vector<Mesh> Renderer::make_caps(const gl::Target& target, std::span<const Part> parts,
                                      const Camera& camera) {
  const glm::vec4 plane = camera.relative_plane(*clip_);
  if (glm::dot(plane, glm::vec4(camera.eye(), 1)) >= 0) return {};
  std::map<uint32_t, std::vector<Part>> by_material;
  for (const Part& part : parts) {
    if (materials_[part.mesh().material].solid) by_material[part.mesh().material].push_back(part);
  }
  glDisable(GL_DEPTH_TEST);
  glEnable(GL_BLEND);
  glBlendFunc(GL_ONE, GL_ONE);
  std::map<uint32_t, gl::Layer> earlier = std::exchange(windings_, {});
  std::erase_if(earlier, [&](const auto& entry) { return entry.second.size() != target.size(); });
  std::vector<Mesh> caps;
  for (const auto& [material, own] : by_material) {
    Box bounds;
    for (const Part& part : own) bounds.add(part.bounds());
    // Each cap takes a layer the size of the picture.
    if (std::abs(glm::dot(plane, glm::vec4(bounds.centre(), 1))) > bounds.diagonal() / 2) continue;
    windings_.insert(earlier.extract(material));
    const gl::Layer& layer = windings_.try_emplace(material, GL_R16F, target.size()).first->second;
    glClearTexImage(layer.texture(), 0, GL_RED, GL_FLOAT, nullptr);
    layer.bind(target);
    draw_parts(own, camera, Pass::winding);
    caps.push_back(cap_across(bounds, plane, material));
  }
  glBindFramebuffer(GL_FRAMEBUFFER, target.framebuffer());
  glEnable(GL_DEPTH_TEST);
  return caps;
}

void Renderer::find_mixes(const gl::Target& target, std::span<const Part> parts,
                          const Camera& camera) {
  std::vector<Part> solids;
  Box bounds;
  for (const Part& part : parts) {
    if (!materials_[part.mesh().material].solid) continue;
    solids.push_back(part);
    // A cap shows only within its solid.
    if (!part.is_cap) bounds.add(part.bounds());
  }
  if (solids.empty()) return;
  solid_pass_.run(target, camera, bounds, materials_,
                  [&] { draw_parts(solids, camera, Pass::solid_sample); });
}

/// Real scenes have surfaces that lie in one plane, between which rounding would choose pixel by
/// pixel. So depth is laid down first, a hair too far, and of all that is then in front of it the
/// last drawn wins: cut-outs over opaque surfaces, and otherwise the first material.
void Renderer::draw_opaque(const gl::Target& target, std::vector<Part> parts,
                           const Camera& camera) {
  constexpr float kHairInPixels = 1.0F / 128;
  constexpr float kHairInDepthSteps = 128;
  std::ranges::stable_sort(parts, {}, [&](const Part& part) {
    const uint32_t material = part.mesh().material;
    return std::pair(materials_[material].alpha_mode == AlphaMode::mask, -int64_t{material});
  });
  glDisable(GL_BLEND);
  glDepthMask(GL_TRUE);
  glEnable(GL_POLYGON_OFFSET_FILL);
  glPolygonOffset(-kHairInPixels, -kHairInDepthSteps);  // Far is 0.
  glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
  draw_parts(parts, camera, Pass::depth);
  glDisable(GL_POLYGON_OFFSET_FILL);
  glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
  glDepthMask(GL_FALSE);
  find_mixes(target, parts, camera);
  draw_parts(parts, camera, Pass::color);
}

void Renderer::draw_parts(std::span<const Part> parts, const Camera& camera, Pass pass) {
  const Part* last = nullptr;
  for (const Part& part : parts) {
    const bool is_other_material = last == nullptr ||
                                   last->mesh().material != part.mesh().material ||
                                   last->is_cap != part.is_cap;
    if (is_other_material) use_material(part.mesh().material, camera, pass, part.is_cap);
    if (is_other_material || *last->transform != *part.transform) use_transform(*part.transform);
    last = &part;
    glVertexArrayVertexBuffer(vertex_array_.name(), 0, part.upload->vertices.name(), 0,
                              sizeof(Vertex));
    glVertexArrayElementBuffer(vertex_array_.name(), part.upload->indices.name());
    glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(3 * part.mesh().triangles.size()),
                   GL_UNSIGNED_INT, nullptr);
  }
}

/// Triangle by triangle, from the farthest.
void Renderer::draw_blended(std::span<const Part> parts, const Camera& camera) {
  struct Pane {
    double distance;
    const Mesh* mesh;
    const Triangle* triangle;
  };
  std::vector<Mesh> meshes;
  meshes.reserve(parts.size());
  std::vector<Pane> panes;
  for (const Part& part : parts) {
    const Mesh& mesh = meshes.emplace_back(transformed(part.mesh(), *part.transform));
    for (const Triangle& triangle : mesh.triangles) {
      Box box;
      for (const glm::vec3& corner : mesh.corners(triangle)) box.add(corner);
      // The halves of a quad share their box, and so are drawn together.
      panes.push_back({glm::distance(glm::dvec3(box.centre()), camera.eye()), &mesh, &triangle});
    }
  }
  if (panes.empty()) return;
  std::ranges::stable_sort(
      panes, {}, [](const Pane& pane) { return std::pair(-pane.distance, pane.mesh->material); });
  std::vector<Vertex> vertices;
  vertices.reserve(3 * panes.size());
  for (const Pane& pane : panes) {
    for (const uint32_t index : *pane.triangle) vertices.push_back(pane.mesh->vertices[index]);
  }
  const gl::Object buffer = gl::make_buffer(std::as_bytes(std::span(vertices)));
  glVertexArrayVertexBuffer(vertex_array_.name(), 0, buffer.name(), 0, sizeof(Vertex));
  glEnable(GL_BLEND);
  glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
  glDepthMask(GL_FALSE);
  for (size_t begin = 0, end = 0; begin < panes.size(); begin = end) {
    while (end < panes.size() && panes[end].mesh->material == panes[begin].mesh->material) ++end;
    use_material(panes[begin].mesh->material, camera, Pass::color);
    use_transform(glm::mat4(1));
    glDrawArrays(GL_TRIANGLES, static_cast<GLint>(3 * begin),
                 static_cast<GLsizei>(3 * (end - begin)));
  }
}

/// Glass shows the opaque surfaces behind it, but no other glass.
void Renderer::keep_backdrop(const gl::Target& target) {
  const glm::uvec2 size = target.size();
  if (std::exchange(backdrop_size_, size) != size) {
    backdrop_ = gl::make_texture(GL_SRGB8_ALPHA8, size, std::bit_width(std::max(size.x, size.y)));
    glTextureParameteri(backdrop_.name(), GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glTextureParameteri(backdrop_.name(), GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTextureParameteri(backdrop_.name(), GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
  }
  glCopyImageSubData(target.color_texture(), GL_TEXTURE_2D, 0, 0, 0, 0, backdrop_.name(),
                     GL_TEXTURE_2D, 0, 0, 0, 0, static_cast<GLsizei>(size.x),
                     static_cast<GLsizei>(size.y), 1);
  glGenerateTextureMipmap(backdrop_.name());
  glBindTextureUnit(kBackdropUnit, backdrop_.name());
}

std::vector<Renderer::Part> Renderer::begin_frame(const gl::Target& target, const Camera& camera,
                                                  std::span<const PlacedMeshes> placed) {
  std::erase_if(uploads_, [](const auto& entry) { return entry.first.expired(); });
  nudge_ = nudge_for(target.size());
  solid_pass_.skip();
  glBindVertexArray(vertex_array_.name());
  std::vector<Part> parts;
  for (const auto& [meshes, transform] : placed) {
    for (const Upload& upload : uploads_of(meshes)) {
      if (camera.may_see(transformed(upload.bounds, transform)))
        parts.push_back({&upload, &transform});
    }
  }
  return parts;
}

void Renderer::draw_addresses(const gl::Target& target, const Camera& camera,
                              std::span<const PlacedMeshes> placed) {
  std::vector<Part> parts = begin_frame(target, camera, placed);
  std::erase_if(parts, [&](const Part& part) {
    const Material& material = materials_[part.mesh().material];
    return !material.hides_what_is_behind() && !material.texture(TextureRole::base_color);
  });
  clear_picture(target, Lighting::unlit);
  glClearBufferfv(GL_COLOR, 0, glm::value_ptr(glm::vec4(0)));
  glDisable(GL_BLEND);
  draw_parts(parts, camera, Pass::address);
}

size_t Renderer::draw(const gl::Target& target, const Camera& camera,
                      std::span<const PlacedMeshes> placed) {
  std::vector<Part> opaque;
  std::vector<Part> glass;
  std::vector<Part> blended;
  bool needs_backdrop = false;
  size_t triangles = 0;
  for (const Part& part : begin_frame(target, camera, placed)) {
    const Material& material = materials_[part.mesh().material];
    const bool is_glass = material.transmits && !material.unlit && lighting_ == Lighting::lit;
    needs_backdrop = needs_backdrop || is_glass;
    (material.alpha_mode == AlphaMode::blend ? blended : (is_glass ? glass : opaque))
        .push_back(part);
    triangles += part.mesh().triangles.size();
  }
  clear_picture(target, lighting_);
  glEnable(GL_FRAMEBUFFER_SRGB);
  gl::set_enabled(GL_CLIP_DISTANCE0, clip_.has_value());
  const PlacedMeshes caps{std::make_shared<const std::vector<Mesh>>(
      clip_ ? make_caps(target, opaque, camera) : std::vector<Mesh>())};
  for (const Upload& cap : uploads_of(caps.meshes)) opaque.push_back({&cap, &caps.transform, true});
  draw_opaque(target, std::move(opaque), camera);
  if (needs_backdrop) keep_backdrop(target);
  if (!glass.empty()) draw_opaque(target, std::move(glass), camera);
  draw_blended(blended, camera);
  glDisable(GL_CLIP_DISTANCE0);
  glDisable(GL_FRAMEBUFFER_SRGB);
  return triangles;
}

}  // namespace ptm
