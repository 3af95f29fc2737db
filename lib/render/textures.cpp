#include "lib/render/textures.h"

#include "formats/common/convert.h"

namespace ptm {
namespace {

GLint gl_wrap(Wrap wrap) {
  constexpr std::array kModes = {GL_REPEAT, GL_CLAMP_TO_EDGE, GL_MIRRORED_REPEAT};
  return kModes.at(static_cast<size_t>(wrap));
}

}  // namespace

void Textures::set(size_t texture, std::span<const std::shared_ptr<const Image>> levels) {
  GLint largest = 0;
  glGetIntegerv(GL_MAX_TEXTURE_SIZE, &largest);
  const auto too_large = [&](const ImageShape& shape) {
    return std::cmp_greater(std::max(shape.width, shape.height), largest);
  };
  while (!levels.empty() && too_large(levels.back()->shape))
    levels = levels.first(levels.size() - 1);
  // The old one goes first, so that the two never take memory together.
  Slot& slot = slots_[texture] = {};
  if (levels.empty()) return;
  const ImageShape& finest = levels.back()->shape;
  slot.as_colour = gl::make_texture(GL_SRGB8_ALPHA8, {finest.width, finest.height}, levels.size());
  slot.as_data = gl::make_view(slot.as_colour, GL_RGBA8, levels.size());
  auto number = static_cast<GLint>(levels.size());
  for (const auto& level : levels) {
    const Image rgba = converted(*level, 4, 8);
    glTextureSubImage2D(
        slot.as_colour.name(), --number, 0, 0, static_cast<GLsizei>(rgba.shape.width),
        static_cast<GLsizei>(rgba.shape.height), GL_RGBA, GL_UNSIGNED_BYTE, rgba.data.data());
    slot.bytes += rgba.data.size();
  }
}

uint64_t Textures::bytes() const {
  uint64_t bytes = 0;
  for (const Slot& slot : slots_) bytes += slot.bytes;
  return bytes;
}

void Textures::bind(GLuint unit, const TextureUse& use, bool is_colour) {
  gl::Object& sampler = samplers_[{use.wrap, use.nearest}];
  if (sampler.name() == 0) {
    sampler = gl::make_sampler();
    glSamplerParameteri(sampler.name(), GL_TEXTURE_WRAP_S, gl_wrap(use.wrap[0]));
    glSamplerParameteri(sampler.name(), GL_TEXTURE_WRAP_T, gl_wrap(use.wrap[1]));
    glSamplerParameteri(sampler.name(), GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glSamplerParameteri(sampler.name(), GL_TEXTURE_MAG_FILTER,
                        use.nearest ? GL_NEAREST : GL_LINEAR);
  }
  glBindSampler(unit, sampler.name());
  const Slot& slot = slots_[use.texture];
  glBindTextureUnit(unit, (is_colour ? slot.as_colour : slot.as_data).name());
}

}  // namespace ptm
