#include "lib/render/environment.h"

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <numbers>

#include "lib/base/parallel.h"

namespace ptm {
namespace {

constexpr uint32_t kCubeSide = 128;
constexpr uint32_t kCubeFaces = 6;
constexpr float kPi = std::numbers::pi_v<float>;

/// To a point of a face, from 0 to 1 each way, as OpenGL lays a cube map out.
glm::vec3 towards(uint32_t face, glm::vec2 place) {
  const glm::vec2 p = (2.0F * place) - 1.0F;
  const std::array<glm::vec3, kCubeFaces> faces = {{{1, -p.y, -p.x},
                                                    {-1, -p.y, p.x},
                                                    {p.x, 1, p.y},
                                                    {p.x, -1, -p.y},
                                                    {p.x, -p.y, 1},
                                                    {-p.x, -p.y, -1}}};
  return faces[face];
}

/// A square of a face.
struct Patch {
  glm::vec3 direction;
  float solid_angle;
  glm::vec3 light;  ///< Its radiance times that.
};

/// By depth: each face whole, then in four, and so on. Row by row, face after face.
using PatchTree = std::vector<std::vector<Patch>>;

size_t first_child(size_t index, size_t side) {
  return (index / side * 4 * side) + (2 * (index % side));
}

PatchTree patches_of(const std::function<glm::vec3(const glm::vec3&)>& radiance, int samples) {
  PatchTree tree(std::bit_width(kCubeSide));
  tree.back().resize(size_t{kCubeFaces} * kCubeSide * kCubeSide);
  parallel_for(size_t{kCubeFaces} * kCubeSide, [&](size_t row) {
    const auto face = static_cast<uint32_t>(row / kCubeSide);
    for (uint32_t x = 0; x < kCubeSide; ++x) {
      const glm::vec2 corner(x, row % kCubeSide);
      glm::vec3 sum(0);
      for (int i = 0; i < samples * samples; ++i) {
        const glm::vec2 within =
            (glm::vec2(i % samples, i / samples) + 0.5F) / static_cast<float>(samples);
        sum += radiance(glm::normalize(towards(face, (corner + within) / float{kCubeSide})));
      }
      const glm::vec3 centre = towards(face, (corner + 0.5F) / float{kCubeSide});
      const float reach = glm::length(centre);
      const float angle = 4 / (float{kCubeSide * kCubeSide} * reach * reach * reach);
      tree.back()[(row * kCubeSide) + x] = {centre / reach, angle,
                                            sum * angle / static_cast<float>(samples * samples)};
    }
  });
  for (size_t depth = tree.size() - 1; depth-- > 0;) {
    const size_t side = size_t{1} << depth;
    for (size_t i = 0; i < kCubeFaces * side * side; ++i) {
      Patch sum{};
      for (const size_t offset : {size_t{0}, size_t{1}, 2 * side, (2 * side) + 1}) {
        const Patch& child = tree[depth + 1][first_child(i, side) + offset];
        sum = {sum.direction + child.direction, sum.solid_angle + child.solid_angle,
               sum.light + child.light};
      }
      tree[depth].push_back({glm::normalize(sum.direction), sum.solid_angle, sum.light});
    }
  }
  return tree;
}

/// The light under a GGX lobe, seen head on (Karis, 2013). Patches that are far from its middle
/// count whole, so this takes few of them, and has none of the noise that sampling would leave.
class Lobe {
 public:
  Lobe(const PatchTree& tree, const glm::vec3& direction, float roughness)
      : tree_(tree), direction_(direction), alpha_squared_(std::pow(roughness, 4.0F)) {
    for (size_t face = 0; face < kCubeFaces; ++face) add(0, face);
  }

  [[nodiscard]] glm::vec3 radiance() const { return light_ / weight_; }

 private:
  void add(size_t depth, size_t index) {
    constexpr float kFineness = 0.35F;
    const Patch& patch = tree_[depth][index];
    const float cosine = glm::dot(patch.direction, direction_);
    const float spread = 1 + ((1 + cosine) / 2 * (alpha_squared_ - 1));
    const size_t side = size_t{1} << depth;
    if (patch.solid_angle > kFineness * spread && depth + 1 < tree_.size()) {
      for (const size_t offset : {size_t{0}, size_t{1}, 2 * side, (2 * side) + 1})
        add(depth + 1, first_child(index, side) + offset);
    } else if (cosine > 0) {
      light_ += patch.light * (cosine / (spread * spread));
      weight_ += patch.solid_angle * (cosine / (spread * spread));
    }
  }

  const PatchTree& tree_;
  glm::vec3 direction_;
  float alpha_squared_;
  glm::vec3 light_{0};
  float weight_ = 0;
};

/// Or a small sun might fall between the samples.
HdrImage reduced_panorama(const HdrImage& image) {
  const glm::uvec2 size = glm::min(image.size, glm::uvec2(8 * kCubeSide, 4 * kCubeSide));
  HdrImage small{size, std::vector<glm::vec3>(size_t{size.x} * size.y, glm::vec3(0))};
  std::vector<float> counts(small.pixels.size());
  for (size_t i = 0; i < image.pixels.size(); ++i) {
    const size_t to = (i / image.size.x * size.y / image.size.y * size.x) +
                      (i % image.size.x * size.x / image.size.x);
    // Sums of brighter ones would overflow.
    constexpr float kBrightest = 1e9F;
    small.pixels[to] += (glm::min(image.pixels[i], kBrightest) - small.pixels[to]) / ++counts[to];
  }
  return small;
}

glm::vec3 panorama_light(const HdrImage& image, const glm::vec3& direction) {
  const glm::vec2 place((std::atan2(direction.z, direction.x) / (2 * kPi)) + 0.5F,
                        std::acos(std::clamp(direction.y, -1.0F, 1.0F)) / kPi);
  const glm::uvec2 pixel =
      glm::min(glm::uvec2(glm::max(place, 0.0F) * glm::vec2(image.size)), image.size - 1U);
  return image.pixels[(size_t{pixel.y} * image.size.x) + pixel.x];
}

/// In metres, from where the model stands. A bulb in the middle lights the walls.
glm::vec3 studio_light(const glm::vec3& direction) {
  struct Lamp {
    glm::vec3 centre;
    glm::vec3 size;  ///< 0 along the axis that it faces.
    float radiance;
  };
  static constexpr std::array<Lamp, 6> kLamps = {{{{-1.6F, 1.1F, 0.8F}, {0, 0.25F, 0.27F}, 50},
                                                  {{-1.6F, 1.45F, -0.8F}, {0, 0.25F, 0.27F}, 50},
                                                  {{1.5F, 0.87F, -0.2F}, {0, 0.43F, 0.63F}, 17},
                                                  {{-0.05F, 0.54F, 1.45F}, {0.44F, 0.54F, 0}, 43},
                                                  {{0.3F, 0.8F, -1.25F}, {0.25F, 0.2F, 0}, 20},
                                                  {{0, 1.65F, 0}, {0.1F, 0, 0.1F}, 100}}};
  constexpr glm::vec3 kLowCorner(-1.65F, -0.45F, -1.35F);
  constexpr glm::vec3 kHighCorner(1.5F, 2.4F, 1.5F);
  constexpr glm::vec3 kBulb(0, 1.27F, 0);
  constexpr float kBulbStrength = 9;
  constexpr float kBulbReach = 2.8F;
  constexpr float kSoftEdge = 0.2F;

  const glm::vec3 reach =
      glm::abs(glm::mix(kLowCorner, kHighCorner, glm::greaterThan(direction, glm::vec3(0)))) /
      glm::max(glm::abs(direction), 1e-6F);
  const float nearest = std::min({reach.x, reach.y, reach.z});
  const glm::vec3 from_bulb = (direction * nearest) - kBulb;
  const float distance = glm::length(from_bulb);
  const float facing =
      std::abs(from_bulb[nearest == reach.x ? 0 : (nearest == reach.y ? 1 : 2)]) / distance;
  const float fade =
      std::max(0.0F, 1 - std::pow(distance * distance / (kBulbReach * kBulbReach), 2.0F));
  float light = kBulbStrength * facing * fade * fade / (kPi * distance * distance);
  for (const auto& [centre, size, radiance] : kLamps) {
    const int axis = size.x == 0 ? 0 : (size.y == 0 ? 1 : 2);
    if (direction[axis] * centre[axis] <= 0) continue;
    const glm::vec3 off = glm::abs((direction * (centre[axis] / direction[axis])) - centre);
    const auto step = [](const glm::vec3& edge) {
      return glm::smoothstep(-kSoftEdge / 2, kSoftEdge / 2, edge);
    };
    glm::vec3 inside = step((size / 2.0F) - off) - step((-size / 2.0F) - off);
    inside[axis] = 1;
    light += radiance * inside.x * inside.y * inside.z;
  }
  return glm::vec3(light);
}

}  // namespace

Environment::Environment(const std::function<glm::vec3(const glm::vec3&)>& radiance, int samples) {
  const PatchTree tree = patches_of(radiance, samples);
  for (size_t level = 0; level <= kLastLevel; ++level) {
    const std::vector<Patch>& patches = tree[tree.size() - 1 - level];
    const float roughness = std::pow(static_cast<float>(level) / kLastLevel, 1.5F);
    levels_[level].resize(patches.size());
    parallel_for(patches.size(), [&](size_t i) {
      levels_[level][i] = level == 0 ? patches[i].light / patches[i].solid_angle
                                     : Lobe(tree, patches[i].direction, roughness).radiance();
    });
  }
  // The squares of the spherical harmonics' constants, times what a cosine leaves of their bands.
  constexpr std::array<float, 9> kFactors = {1, 2, 2, 2, 3.75F, 3.75F, 3.75F, 0.9375F, 0.3125F};
  for (const auto& [d, solid_angle, light] : tree[tree.size() - 3]) {
    const std::array<float, 9> terms = {1,
                                        d.x,
                                        d.y,
                                        d.z,
                                        d.x * d.y,
                                        d.y * d.z,
                                        d.z * d.x,
                                        (d.x * d.x) - (d.y * d.y),
                                        (3 * d.z * d.z) - 1};
    for (size_t i = 0; i < terms.size(); ++i)
      diffuse_[i] += light * (terms[i] * kFactors[i] / (4 * kPi));
  }
}

Environment::Environment(const HdrImage& panorama)
    : Environment([small = reduced_panorama(panorama)](
                      const glm::vec3& direction) { return panorama_light(small, direction); },
                  4) {}

std::shared_ptr<const Environment> Environment::studio() {
  static const auto room = std::make_shared<const Environment>(studio_light, 1);
  return room;
}

gl::Object Environment::upload() const {
  gl::Object cube =
      gl::make_texture(GL_RGBA32F, glm::uvec2(kCubeSide), levels_.size(), GL_TEXTURE_CUBE_MAP);
  for (GLint level = 0; const std::vector<glm::vec3>& texels : levels_) {
    const auto side = static_cast<GLsizei>(kCubeSide >> level);
    glTextureSubImage3D(cube.name(), level++, 0, 0, 0, side, side, kCubeFaces, GL_RGB, GL_FLOAT,
                        texels.data());
  }
  glTextureParameteri(cube.name(), GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
  glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
  return cube;
}

}  // namespace ptm
