#include "lib/quality/turntable.h"

#include <numbers>

namespace ptm {

std::vector<Viewpoint> views_around(const Box& bounds, const ViewSet& set) {
  constexpr double kGoldenAngle = 2 * std::numbers::pi / (1 + std::numbers::phi);
  constexpr double kUsualElevation = 0.26;
  constexpr double kMostTilt = 1.3;
  std::vector<Viewpoint> views(set.count, overview(bounds, glm::dvec3(0)));
  for (uint32_t i = 0; i < set.count; ++i) {
    const double even = 1 - (((2.0 * i) + 1) / set.count);
    const double height =
        set.is_even ? even
                    : std::sin(kUsualElevation + (kMostTilt * even * std::sqrt(std::abs(even))));
    const double angle = (kGoldenAngle * i) + (1.1 * set.seed) + 0.4;
    const double reach = std::sqrt(1 - (height * height));
    Viewpoint& view = views[i];
    view.eye = view.target + (glm::dvec3(reach * std::sin(angle), height, reach * std::cos(angle)) *
                              glm::distance(view.eye, view.target));
  }
  return views;
}

double mean_squared_error(const Pictures& a, const Pictures& b) {
  double sum = 0;
  for (size_t i = 0; i < a.size(); ++i) sum += std::pow(10, -psnr(a[i], b[i]) / 10);
  return sum / static_cast<double>(a.size());
}

Turntable::Turntable(const Box& bounds, const ViewSet& views)
    : target_(make_picture_target(glm::uvec2(views.size))) {
  for (const Viewpoint& view : views_around(bounds, views))
    cameras_.emplace_back(view, glm::dvec3(0), 1, bounds.diagonal());
}

void Turntable::set_materials(std::vector<Material> materials, size_t texture_count,
                              Lighting lighting) {
  renderer_.emplace(std::move(materials), texture_count, RenderOptions{lighting});
}

void Turntable::set_meshes(std::vector<Mesh> meshes) {
  meshes_ = {std::make_shared<const std::vector<Mesh>>(std::move(meshes))};
}

Pictures Turntable::shoot() {
  Pictures pictures;
  for (const Camera& camera : cameras_) {
    renderer_->draw(target_, camera, {&meshes_, 1});
    pictures.push_back(read_picture(target_));
  }
  return pictures;
}

std::vector<glm::vec4> Turntable::shoot_addresses() {
  const gl::Target target(GL_RGBA32F, target_.size());
  std::vector<glm::vec4> upside_down(size_t{side()} * side());
  std::vector<glm::vec4> addresses;
  for (const Camera& camera : cameras_) {
    renderer_->draw_addresses(target, camera, {&meshes_, 1});
    target.read(GL_RGBA, GL_FLOAT, std::as_writable_bytes(std::span(upside_down)));
    for (auto row = upside_down.end(); row != upside_down.begin(); row -= side())
      addresses.insert(addresses.end(), row - side(), row);
  }
  return addresses;
}

}  // namespace ptm
