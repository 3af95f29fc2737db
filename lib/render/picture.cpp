#include "lib/render/picture.h"

#include <glm/gtc/type_ptr.hpp>

namespace ptm {
namespace {

constexpr glm::vec4 kSky(0.63F, 0.72F, 0.83F, 1);
constexpr glm::vec4 kBlack(0, 0, 0, 1);

}  // namespace

gl::Target make_picture_target(glm::uvec2 size) { return {GL_SRGB8_ALPHA8, size}; }

void clear_picture(const gl::Target& target, Lighting lighting) {
  glDisable(GL_FRAMEBUFFER_SRGB);
  target.begin();
  glClearBufferfv(GL_COLOR, 0, glm::value_ptr(lighting == Lighting::lit ? kSky : kBlack));
}

std::array<uint8_t, 3> background_of(Lighting lighting) {
  const glm::u8vec3 colour =
      glm::round(glm::vec3(lighting == Lighting::lit ? kSky : kBlack) * 255.0F);
  return {colour.r, colour.g, colour.b};
}

Image read_picture(const gl::Target& target) {
  const glm::uvec2 size = target.size();
  Image rgba = Image::blank({size.x, size.y, 4, 8});
  target.read(GL_RGBA, GL_UNSIGNED_BYTE, std::as_writable_bytes(std::span(rgba.data)));
  Image picture = Image::blank({size.x, size.y, 3, 8});
  for (size_t y = 0; y < size.y; ++y) {
    const uint8_t* from = rgba.pixel(0, size.y - 1 - y);
    uint8_t* to = picture.pixel(0, y);
    for (size_t x = 0; x < size.x; ++x) std::memcpy(to + (3 * x), from + (4 * x), 3);
  }
  return picture;
}

}  // namespace ptm
