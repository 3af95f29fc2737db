#include "lib/pack/occlusion.h"

#include <algorithm>

#include "lib/base/parallel.h"
#include "lib/base/random.h"
#include "lib/cells/rays.h"
#include "lib/cells/soup.h"

namespace ptm {
namespace {

/// Each triangle has a few rays, and a share of the others by its area.
constexpr int kLeastRays = 2;
constexpr double kSharedRays = 100'000;
constexpr double kMostRays = 256;

Soup soup_of(std::span<const MeshCopies> meshes) {
  Soup soup({}, {});
  for (const auto& [mesh, transforms, materials] : meshes) {
    const bool opaque = std::ranges::all_of(materials, &Material::hides_what_is_behind);
    const bool two_sided = std::ranges::any_of(materials, &Material::double_sided);
    for (const glm::dmat4& transform : transforms) {
      const bool is_mirrored = glm::determinant(transform) < 0;
      for (const Triangle& triangle : mesh->triangles) {
        std::array<glm::vec3, 3> corners = mesh->corners(triangle);
        for (glm::vec3& corner : corners)
          soup.bounds.add(corner = transform * glm::dvec4(corner, 1));
        if (is_mirrored) std::swap(corners[1], corners[2]);
        soup.faces.push_back({corners, opaque, two_sided});
      }
    }
  }
  return soup;
}

class SightLines {
 public:
  explicit SightLines(std::span<const MeshCopies> meshes)
      : soup_(soup_of(meshes)), rays_(soup_), tolerance_(soup_.tolerance()) {
    for (const Face& face : soup_.faces) area_ += glm::length(face.area_normal());
  }

  /// A triangle's copies are `stride` apart among the faces.
  [[nodiscard]] float visible_share(size_t first, size_t copies, size_t stride) const {
    Random random(first);
    const double area = glm::length(soup_.faces[first].area_normal()) * static_cast<double>(copies);
    if (!(area > 0)) return 1;
    const int count =
        kLeastRays + static_cast<int>(std::min(kMostRays, kSharedRays * area / area_));
    int clear = 0;
    for (int i = 0; i < count; ++i) {
      const Face& face = soup_.faces[first + (stride * random.below(copies))];
      const glm::dvec3 point =
          random.on_triangle(face.corners[0], face.corners[1], face.corners[2]);
      // As often from each direction as the face looks large from there.
      const glm::dvec3 out =
          glm::normalize(glm::normalize(face.area_normal()) + glm::normalize(random.in_ball()));
      clear += is_clear(point, out) || (face.two_sided && is_clear(point, -out)) ? 1 : 0;
    }
    return static_cast<float>(clear) / static_cast<float>(count);
  }

 private:
  [[nodiscard]] bool is_clear(const glm::dvec3& point, const glm::dvec3& out) const {
    constexpr int kMostLayers = 16;
    if (glm::any(glm::isnan(out))) return true;
    // What lies in its own plane does not hide it.
    double start = 8 * tolerance_;
    for (int layers = 0; layers < kMostLayers; ++layers) {
      const std::optional<Hit> hit = rays_.cast(point, out, start);
      if (!hit) return true;
      const Face& face = soup_.faces[hit->face];
      if (face.opaque && face.shows_along(-out)) return false;
      start = hit->just_beyond();
    }
    return true;
  }

  Soup soup_;
  RayCaster rays_;
  double tolerance_;
  double area_ = 0;
};

}  // namespace

std::vector<float> visible_shares(std::span<const MeshCopies> meshes) {
  uint64_t occluders = 0;
  for (const MeshCopies& own : meshes)
    occluders += own.mesh->triangles.size() * own.transforms.size();
  if (occluders == 0 || occluders > kMostOccluders) return {};
  const SightLines lines(meshes);
  std::vector<float> shares;
  size_t first_face = 0;
  for (const MeshCopies& own : meshes) {
    const size_t first = shares.size();
    const size_t count = own.mesh->triangles.size();
    shares.resize(first + count, 1);
    if (own.transforms.empty()) continue;
    parallel_for(count, [&](size_t i) {
      shares[first + i] = lines.visible_share(first_face + i, own.transforms.size(), count);
    });
    first_face += count * own.transforms.size();
  }
  return shares;
}

}  // namespace ptm
