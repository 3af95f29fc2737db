#include "lib/verify/compare_meshes.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "lib/base/error.h"

namespace ptm {
namespace {

struct Entry {
  const Mesh* mesh;
  const Triangle* triangle;

  [[nodiscard]] const Vertex& corner(size_t i) const { return mesh->vertices[(*triangle)[i % 3]]; }
  [[nodiscard]] glm::dvec3 centre() const {
    return (glm::dvec3(corner(0).position) + glm::dvec3(corner(1).position) +
            glm::dvec3(corner(2).position)) /
           3.0;
  }
};

std::vector<Entry> entries_of(const std::vector<Mesh>& meshes) {
  std::vector<Entry> entries;
  entries.reserve(triangle_count(meshes));
  for (const Mesh& mesh : meshes) {
    for (const Triangle& triangle : mesh.triangles) entries.push_back({&mesh, &triangle});
  }
  return entries;
}

template <class Vector>
bool within(const Vector& source, const Vector& decoded, float step) {
  for (int i = 0; i < Vector::length(); ++i) {
    const float float_rounding = (std::abs(source[i]) + step) * 0x1p-22F;
    if (std::abs(source[i] - decoded[i]) > (step / 2) + float_rounding) return false;
  }
  return true;
}

/// Pairs each triangle of the source with a decoded one of its own.
class Matcher {
 public:
  Matcher(const std::vector<Mesh>& source, const std::vector<Mesh>& decoded,
          const pmesh::Precision& precision)
      : source_(entries_of(source)), decoded_(entries_of(decoded)), partners_(decoded_.size()) {
    for (const Mesh& mesh : source)
      uv_steps_[&mesh] =
          std::ldexp(1.0F, -pmesh::uv_bits_that_fit(mesh, precision.uv_bits[mesh.material]));
    // A shape's grid is turned with it, and its place is rounded to floats.
    const Box bounds = bounds_of(source);
    reach_ = (*precision.grid * std::sqrt(3) / 2) +
             (0x1p-22 * glm::length(glm::max(-bounds.min, bounds.max)));
    for (uint32_t i = 0; i < decoded_.size(); ++i)
      buckets_.push_back({bucket_at(decoded_[i].centre()), i});
    std::ranges::sort(buckets_);
  }

  /// One that is left without.
  std::optional<Entry> unmatched() {
    for (uint32_t i = 0; i < source_.size(); ++i) {
      if (!find_partner(i)) return source_[i];
    }
    return std::nullopt;
  }

 private:
  using Bucket = std::array<int32_t, 3>;
  struct Filed {
    Bucket bucket;
    uint32_t decoded;

    auto operator<=>(const Filed&) const = default;
  };

  [[nodiscard]] Bucket bucket_at(const glm::dvec3& point) const {
    const glm::ivec3 place = glm::clamp(glm::floor(point / (8 * reach_)), -1e9, 1e9);
    return {place.x, place.y, place.z};
  }

  [[nodiscard]] bool agree(const Entry& source, const Entry& decoded, size_t turn) const {
    // A normal that is nearly its triangle's becomes that, and a stretched shape stretches the
    // rest.
    constexpr float kNormalStep = 0.1F;
    // Colours that are nearly whole bytes become those.
    constexpr float kColorStep = 0.6F / 255;
    if (source.mesh->material != decoded.mesh->material ||
        source.mesh->attributes != decoded.mesh->attributes)
      return false;
    const float uv_step = uv_steps_.at(source.mesh);
    for (size_t i = 0; i < 3; ++i) {
      const Vertex& a = source.corner(i);
      const Vertex& b = decoded.corner(i + turn);
      if (glm::distance(a.position, b.position) > reach_ ||
          !within(a.normal, b.normal, kNormalStep) || !within(a.uv[0], b.uv[0], uv_step) ||
          !within(a.uv[1], b.uv[1], uv_step) || !within(a.color, b.color, kColorStep))
        return false;
    }
    return true;
  }

  /// Until `visit(decoded)` returns true.
  template <class Visit>
  [[nodiscard]] bool any_near(const Entry& source, const Visit& visit) const {
    const Bucket low = bucket_at(source.centre() - reach_);
    const Bucket high = bucket_at(source.centre() + reach_);
    for (int32_t x = low[0]; x <= high[0]; ++x) {
      for (int32_t y = low[1]; y <= high[1]; ++y) {
        for (auto filed = std::ranges::lower_bound(buckets_, Filed{{x, y, low[2]}, 0});
             filed != buckets_.end() && filed->bucket <= Bucket{x, y, high[2]}; ++filed) {
          if (visit(filed->decoded)) return true;
        }
      }
    }
    return false;
  }

  /// Triangles can be alike to within their rounding, so it may have to take one whose partner can
  /// move on to another.
  bool find_partner(uint32_t wanted) {
    struct Step {
      uint32_t source;
      size_t displaced_by;
      uint32_t from;  ///< The decoded triangle that it gives up.
    };
    std::vector<Step> steps = {{wanted, 0, 0}};
    std::set<uint32_t> claimed;
    for (size_t at = 0; at < steps.size(); ++at) {
      const Entry& source = source_[steps[at].source];
      const auto fits = [&](uint32_t i) {
        return agree(source, decoded_[i], 0) || agree(source, decoded_[i], 1) ||
               agree(source, decoded_[i], 2);
      };
      const bool found = any_near(source, [&](uint32_t i) {
        if (partners_[i] || !fits(i)) return false;
        for (size_t step = at;; i = steps[step].from, step = steps[step].displaced_by) {
          partners_[i] = steps[step].source;
          if (step == 0) return true;
        }
      });
      if (found) return true;
      (void)any_near(source, [&](uint32_t i) {
        if (!claimed.contains(i) && fits(i))
          steps.push_back({*partners_[i], at, *claimed.insert(i).first});
        return false;
      });
    }
    return false;
  }

  std::vector<Entry> source_;
  std::vector<Entry> decoded_;
  std::vector<std::optional<uint32_t>> partners_;  ///< By decoded triangle.
  std::map<const Mesh*, float> uv_steps_;
  double reach_ = 0;
  std::vector<Filed> buckets_;
};

}  // namespace

void compare_materials(std::span<const Material> source, size_t source_textures,
                       std::span<const Material> decoded, size_t decoded_textures) {
  if (source.size() != decoded.size() || source_textures != decoded_textures) {
    throw Error(
        fmt::format("differs from its source: it has {} materials and {} textures, not {} and {}",
                    decoded.size(), decoded_textures, source.size(), source_textures));
  }
  const auto different = std::ranges::mismatch(source, decoded).in1;
  if (different != source.end())
    throw Error(fmt::format("differs from its source in material '{}'", different->name));
}

void compare_triangle_counts(size_t source, size_t decoded) {
  if (source != decoded)
    throw Error(
        fmt::format("differs from its source: it has {} triangles, not {}", decoded, source));
}

void throw_different_triangle(const glm::dvec3& corner) {
  throw Error(
      fmt::format("differs from its source at the triangle with a corner at {:.4f},{:.4f},{:.4f}",
                  corner.x, corner.y, corner.z));
}

void compare_meshes(const std::vector<Mesh>& source, const std::vector<Mesh>& decoded,
                    const pmesh::Precision& precision, const glm::dvec3& origin) {
  compare_triangle_counts(triangle_count(source), triangle_count(decoded));
  if (const std::optional<Entry> missing = Matcher(source, decoded, precision).unmatched())
    throw_different_triangle(origin + glm::dvec3(missing->corner(0).position));
}

}  // namespace ptm
