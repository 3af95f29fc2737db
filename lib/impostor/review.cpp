#include "lib/impostor/review.h"

#include <algorithm>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>
#include <glm/trigonometric.hpp>

#include "lib/impostor/projection.h"

namespace ptm::impostor {
namespace {

/// Replacing a leaf costs its pixels, and about this many more.
constexpr float kLeafOverhead = 48;
/// The mean squared error from which a wrong depth is worth mending.
constexpr float kNoticeable = 100;

float squared_error(const Finding& finding) {
  return static_cast<float>(finding.colour_error * finding.colour_error);
}

}  // namespace

Review::Review(const Database& database, const Reference& camera, const Quality& quality)
    : quality_(quality), picture_area_(uint64_t{camera.size.x} * camera.size.y) {
  const glm::dmat3 to_pixels = glm::inverse(glm::dmat3(unprojection(camera, camera.view.eye)));
  const double least_cosine = std::cos(glm::radians(quality.max_angle));
  for (const auto& [id, impostor] : database) {
    members_[id] = {leaves_.size(), impostor.leaves.size(), impostor.bounds().area()};
    const Reference& reference = impostor.reference;
    const glm::dmat4 to_scene = unprojection(reference, camera.view.eye);
    const double zoom =
        focal_length(camera.view, camera.size) / focal_length(reference.view, reference.size);
    for (const auto& [region, depths] : impostor.leaves) {
      const glm::dvec3 middle((region.x0 + region.x1) / 2.0, (region.y0 + region.y1) / 2.0, 1);
      const glm::dvec3 then = to_scene * glm::dvec4(middle, 0);
      const glm::dvec3 now = to_scene * glm::dvec4(middle, (depths[0] + depths[3]) / 2.0);
      const double growth = zoom * glm::length(then) / glm::length(now);
      const bool is_valid =
          std::max(growth, 1 / growth) <= 1 + quality.max_distance &&
          (then == now || glm::dot(glm::normalize(then), glm::normalize(now)) >= least_cosine);
      const glm::dvec3 pixel = to_pixels * now;
      leaves_.push_back({.is_dropped = !is_valid,
                         .is_in_view = pixel.x > 0 && pixel.x < camera.size.x * pixel.z &&
                                       pixel.y > 0 && pixel.y < camera.size.y * pixel.z});
    }
  }
}

void Review::judge(const PixelMap<Finding>& findings, bool at_rest) {
  for (const Finding& finding : findings.values) {
    if (finding.leaf == Finding::kHole) continue;
    Standing& leaf = leaves_.at(finding.leaf - 1U);
    ++leaf.pixels;
    leaf.error += squared_error(finding);
    if (finding.is_too_near) leaf.hiding_error += squared_error(finding);
  }
  for (Standing& leaf : leaves_) {
    leaf.is_dropped |=
        leaf.pixels == 0
            ? leaf.is_in_view
            : leaf.hiding_error > kNoticeable * (static_cast<float>(leaf.pixels) + kLeafOverhead);
    leaf.is_in_view = leaf.pixels > 0;
  }
  if (at_rest) drop_worst_colours(findings.values.size());
}

/// Resampling, glass and light that moves with the eye all leave errors that depth does not show.
void Review::drop_worst_colours(size_t pixels) {
  constexpr double kTolerated = 3;  // Times the coding's own error.
  constexpr double kAim = 0.8;
  const double tolerated = kTolerated * UINT8_MAX * UINT8_MAX * std::pow(10, -quality_.psnr / 10) *
                           static_cast<double>(pixels);
  std::vector<Standing*> shown;
  double error = 0;
  for (Standing& leaf : leaves_) {
    if (leaf.is_dropped || leaf.error == 0) continue;
    shown.push_back(&leaf);
    error += leaf.error;
  }
  if (error <= tolerated) return;
  std::ranges::sort(shown, std::greater(), [](const Standing* leaf) {
    return leaf->error / (static_cast<float>(leaf->pixels) + kLeafOverhead);
  });
  for (Standing* leaf : shown) {
    if (error <= kAim * tolerated) break;
    leaf->is_dropped = true;
    error -= leaf->error;
  }
}

bool Review::make_room_for_an_impostor() {
  constexpr uint64_t kMostPictures = 8;
  std::multimap<uint64_t, const Member*> by_pixels;
  uint64_t area = picture_area_;
  for (const auto& [id, member] : members_) {
    if (std::ranges::all_of(leaves_of(member), &Standing::is_dropped)) continue;
    uint64_t pixels = 0;
    for (const Standing& leaf : leaves_of(member)) pixels += leaf.is_dropped ? 0 : leaf.pixels;
    by_pixels.emplace(pixels, &member);
    area += member.area;
  }
  const size_t before = by_pixels.size();
  while (by_pixels.size() >= kMaxImpostors || area > kMostPictures * picture_area_) {
    const Member& least = *by_pixels.extract(by_pixels.begin()).mapped();
    for (Standing& leaf : leaves_of(least)) leaf.is_dropped = true;
    area -= least.area;
  }
  return by_pixels.size() < before;
}

void Review::drop_all_in_view() {
  for (Standing& leaf : leaves_) leaf.is_dropped |= leaf.is_in_view;
}

void Review::trim_to(size_t leaves) {
  auto left = static_cast<size_t>(std::ranges::count(leaves_, false, &Standing::is_dropped));
  for (Standing& leaf : leaves_) {
    if (left <= leaves) break;
    if (leaf.is_dropped || leaf.is_in_view) continue;
    leaf.is_dropped = true;
    --left;
  }
}

/// In small blocks, since single pixels would each take a leaf.
Mask Review::needed(const PixelMap<Finding>& findings) const {
  constexpr uint32_t kBlock = 4;
  const glm::uvec2 size = findings.size;
  Mask needed;
  needed.reset(size);
  std::vector<float> errors(divide_up(size.x, kBlock));
  for (uint32_t y0 = 0; y0 < size.y; y0 += kBlock) {
    const uint32_t y1 = std::min(y0 + kBlock, size.y);
    std::ranges::fill(errors, 0);
    for (uint32_t y = y0; y < y1; ++y) {
      for (uint32_t x = 0; x < size.x; ++x) {
        const Finding finding = findings.row(y)[x];
        if (finding.leaf == Finding::kHole || leaves_[finding.leaf - 1U].is_dropped) {
          errors[x / kBlock] = INFINITY;
        } else if (finding.is_too_far) {
          errors[x / kBlock] += squared_error(finding);
        }
      }
    }
    for (uint32_t x0 = 0; x0 < size.x; x0 += kBlock) {
      if (errors[x0 / kBlock] > kNoticeable * (kLeafOverhead + (kBlock * kBlock)))
        needed.fill({x0, y0, std::min(x0 + kBlock, size.x), y1}, 1);
    }
  }
  return needed;
}

size_t Review::leaves_in_view() const {
  return static_cast<size_t>(std::ranges::count_if(
      leaves_, [](const Standing& leaf) { return leaf.is_in_view && !leaf.is_dropped; }));
}

std::vector<bool> Review::dropped(uint32_t impostor) const {
  const Member& member = members_.at(impostor);
  std::vector<bool> flags(member.leaf_count);
  for (size_t i = 0; i < flags.size(); ++i) flags[i] = leaves_[member.first_leaf + i].is_dropped;
  return flags;
}

}  // namespace ptm::impostor
