#pragma once

#include <cmath>
#include <cstdint>
#include <glm/vec3.hpp>

namespace ptm {

/// SplitMix64. Unlike the standard distributions, it gives the same numbers under every library,
/// and costs nothing to seed, so each piece of parallel work can have its own.
class Random {
 public:
  explicit Random(uint64_t seed, uint64_t stream = 0) : state_(mixed(mixed(seed) + stream)) {}

  uint64_t next() { return mixed(state_ += 0x9E3779B97F4A7C15); }
  /// From 0 up to, but not including, 1.
  double uniform() { return static_cast<double>(next() >> 11) * 0x1p-53; }
  double between(double low, double high) { return low + ((high - low) * uniform()); }
  size_t below(size_t count) { return next() % count; }

  /// Uniform within the unit ball.
  glm::dvec3 in_ball() {
    for (;;) {
      const glm::dvec3 p{between(-1, 1), between(-1, 1), between(-1, 1)};
      const double squared = (p.x * p.x) + (p.y * p.y) + (p.z * p.z);
      if (squared <= 1 && squared > 1e-9) return p;
    }
  }

  /// Uniform on the triangle.
  glm::dvec3 on_triangle(const glm::dvec3& a, const glm::dvec3& b, const glm::dvec3& c) {
    const double out = std::sqrt(uniform());
    return a + ((b - a) * out) + ((c - b) * (out * uniform()));
  }

 private:
  static uint64_t mixed(uint64_t z) {
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
    return z ^ (z >> 31);
  }

  uint64_t state_;
};

}  // namespace ptm
