#include "lib/asset/texel_mask.h"

namespace ptm {
namespace {

constexpr double kMostTimesOver = 256;
/// What a row costs, in texels.
constexpr double kWorkForARow = 64;

/// The least and greatest x of the triangle's part between two heights.
glm::dvec2 span_between(const std::array<glm::dvec2, 3>& corners, double top, double bottom) {
  glm::dvec2 span(INFINITY, -INFINITY);
  const auto reach = [&](double x) { span = {std::min(span[0], x), std::max(span[1], x)}; };
  for (size_t i = 0; i < corners.size(); ++i) {
    const glm::dvec2& a = corners[i];
    const glm::dvec2& b = corners[(i + 1) % corners.size()];
    if (a.y >= top && a.y <= bottom) reach(a.x);
    for (const double y : {top, bottom}) {
      if ((a.y < y) != (b.y < y)) reach(a.x + ((b.x - a.x) * (y - a.y) / (b.y - a.y)));
    }
  }
  return span;
}

}  // namespace

int wrapped_texel(int64_t texel, int size, Wrap wrap) {
  if (wrap == Wrap::clamp) return static_cast<int>(std::clamp<int64_t>(texel, 0, size - 1));
  const int period = wrap == Wrap::mirror ? 2 * size : size;
  const auto place = static_cast<int>(((texel % period) + period) % period);
  return place < size ? place : period - 1 - place;
}

TexelMask::TexelMask(const ImageShape& shape, double margin)
    : size_(shape.width, shape.height),
      margin_(margin),
      texels_(checked_size(shape.pixel_count())),
      work_left_(kMostTimesOver * static_cast<double>(shape.pixel_count())) {}

void TexelMask::add(const Mesh& mesh, const TextureUse& use) {
  constexpr double kRowsForATriangle = 16;
  constexpr double kFarthest = 1e9;
  work_left_ += work_left_ < 0
                    ? 0
                    : kRowsForATriangle * kWorkForARow * static_cast<double>(mesh.triangles.size());
  const glm::dmat3x2 transform(use.transform.matrix());
  for (const Triangle& triangle : mesh.triangles) {
    std::array<glm::dvec2, 3> corners{};
    for (size_t i = 0; i < corners.size(); ++i) {
      // Texels' centres are whole numbers.
      corners[i] = (transform * glm::dvec3(mesh.vertices[triangle[i]].uv[use.uv_set], 1) *
                    glm::dvec2(size_)) -
                   0.5;
      if (!(glm::length(corners[i]) < kFarthest)) work_left_ = -1;
    }
    if (work_left_ < 0) return;
    add_triangle(corners, use.wrap);
  }
}

void TexelMask::add_triangle(const std::array<glm::dvec2, 3>& corners,
                             const std::array<Wrap, 2>& wrap) {
  const auto [top, bottom] = std::minmax({corners[0].y, corners[1].y, corners[2].y});
  if ((bottom - top) * kWorkForARow > work_left_) work_left_ = -1;
  for (auto y = static_cast<int64_t>(std::ceil(top - margin_));
       static_cast<double>(y) <= bottom + margin_ && work_left_ >= 0; ++y) {
    const glm::dvec2 span =
        span_between(corners, static_cast<double>(y) - margin_, static_cast<double>(y) + margin_);
    work_left_ -= kWorkForARow;
    if (span[0] > span[1]) continue;
    add_span(&texels_[static_cast<size_t>(wrapped_texel(y, size_.y, wrap[1])) *
                      static_cast<size_t>(size_.x)],
             span[0] - margin_, span[1] + margin_, wrap[0]);
  }
}

void TexelMask::add_span(uint8_t* row, double from, double to, Wrap wrap) {
  auto first = static_cast<int64_t>(std::ceil(from));
  auto last = static_cast<int64_t>(std::floor(to));
  if (wrap == Wrap::clamp) {
    first = wrapped_texel(first, size_.x, wrap);
    last = wrapped_texel(last, size_.x, wrap);
  }
  last = std::min(last, first + (2 * int64_t{size_.x}));
  // A stretch for each copy of the texture that it crosses.
  while (first <= last) {
    const int64_t end =
        std::min(last, first + (size_.x - 1 - wrapped_texel(first, size_.x, Wrap::repeat)));
    const auto [low, high] =
        std::minmax({wrapped_texel(first, size_.x, wrap), wrapped_texel(end, size_.x, wrap)});
    std::fill(row + low, row + high + 1, 1);
    work_left_ -= high - low;
    first = end + 1;
  }
}

Bytes TexelMask::take() {
  if (work_left_ < 0 || std::ranges::find(texels_, 0) == texels_.end()) return {};
  return std::move(texels_);
}

}  // namespace ptm
