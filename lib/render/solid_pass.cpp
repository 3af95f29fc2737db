#include "lib/render/solid_pass.h"

#include <chrono>

#include "lib/render/shaders.h"

namespace ptm {
namespace {

struct PixelBox {
  glm::ivec2 low;
  glm::ivec2 size;
};

PixelBox pixels_of(const Box& box, const Camera& camera, glm::uvec2 picture) {
  Box seen;
  for (int corner = 0; corner < 8; ++corner) {
    const glm::bvec3 far_side(corner & 1, corner & 2, corner & 4);
    const glm::vec4 clip =
        camera.view_projection() * glm::vec4(glm::mix(box.min, box.max, far_side), 1);
    if (!(clip.w > 0)) return {glm::ivec2(0), picture};
    seen.add(glm::vec3(clip) / clip.w);
  }
  const glm::vec2 size(picture);
  const auto pixel = [&](const glm::vec2& place, float margin) {
    return glm::ivec2(glm::clamp(((place + 1.0F) * size / 2.0F) + margin, glm::vec2(0), size));
  };
  return {pixel(seen.min, -1), pixel(seen.max, 2) - pixel(seen.min, -1)};
}

}  // namespace

SolidPass::SolidPass(std::shared_ptr<solid::Texturer> texturer)
    : texturer_(texturer ? std::move(texturer) : std::make_shared<solid::DirectTexturer>()) {}

void SolidPass::run(const gl::Target& target, const Camera& camera, const Box& bounds,
                    std::span<const Material> materials, const std::function<void()>& draw) {
  static_assert(kMaxMaterials <= UINT16_MAX, "a sample has 16 bits for its material");
  if (!layer_ || layer_->size() != target.size()) {
    layer_.emplace(GL_RGBA32UI, target.size());
    mix_texture_ = gl::make_texture(GL_R8, target.size(), 1);
  }
  glBindTextureUnit(kMixesUnit, mix_texture_.name());
  const auto [low, size] = pixels_of(bounds, camera, target.size());
  const auto count = static_cast<size_t>(size.x) * static_cast<size_t>(size.y);
  if (count == 0) return;
  glClearTexSubImage(layer_->texture(), 0, low.x, low.y, 0, size.x, size.y, 1, GL_RGBA_INTEGER,
                     GL_UNSIGNED_INT, nullptr);
  layer_->bind(target);
  draw();
  glBindFramebuffer(GL_FRAMEBUFFER, target.framebuffer());

  samples_.resize(std::max(samples_.size(), count + solid::kSlack));
  mixes_.resize(samples_.size());
  glGetTextureSubImage(layer_->texture(), 0, low.x, low.y, 0, size.x, size.y, 1, GL_RGBA_INTEGER,
                       GL_UNSIGNED_INT, static_cast<GLsizei>(count * sizeof(solid::Sample)),
                       samples_.data());
  const auto start = std::chrono::steady_clock::now();
  texturer_->texture(
      {{samples_.data(), count}, {mixes_.data(), count}, static_cast<size_t>(size.x)}, materials);
  milliseconds_ =
      std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
  glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
  glTextureSubImage2D(mix_texture_.name(), 0, low.x, low.y, size.x, size.y, GL_RED,
                      GL_UNSIGNED_BYTE, mixes_.data());
}

Mesh cap_across(const Box& box, const glm::vec4& plane, uint32_t material) {
  const glm::vec3 normal = -glm::vec3(plane);
  const glm::vec3 centre = box.centre() + (normal * glm::dot(plane, glm::vec4(box.centre(), 1)));
  const glm::vec3 aside = std::abs(normal.x) < 0.5F ? glm::vec3(1, 0, 0) : glm::vec3(0, 1, 0);
  const glm::vec3 across = glm::normalize(glm::cross(aside, normal)) * (box.diagonal() / 2);
  const glm::vec3 up = glm::cross(normal, across);
  Mesh cap{material, {.normals = true}, {}, {{0, 1, 2}, {2, 1, 3}}};
  for (const glm::vec3& corner : {-across - up, across - up, up - across, across + up})
    cap.vertices.push_back({centre + corner, normal});
  return cap;
}

}  // namespace ptm
