#pragma once
// Adaptive solid texturing: section 2 of Chen and Nishita.

#include <memory>

#include "lib/solid/cache_cube.h"
#include "lib/solid/texturer.h"

namespace ptm::solid {

/// Evaluates each voxel the first time that a pixel needs it, and keeps it.
class CachedTexturer : public Texturer {
 public:
  /// The cubes never take more than `memory`. If not even the coarsest fits, nothing is kept.
  explicit CachedTexturer(uint64_t memory, LevelRange levels = {})
      : memory_(memory), levels_(levels) {}

  /// The materials must be the same each time.
  void texture(const Picture& picture, std::span<const Material> materials) override;
  [[nodiscard]] uint64_t bytes() const override { return bytes_; }
  [[nodiscard]] int finest_level() const { return levels_.finest; }

 private:
  using Cubes = std::array<CacheCube, kFinestLevel + 1>;

  struct WantedCell {
    uint64_t global_index;
    uint32_t material;
    uint32_t level;
  };

  /// If cells are not there, it only adds them to `wanted`.
  void look_up(const Run& run, const Solid& solid, std::vector<WantedCell>& wanted) const;
  /// False if a level had to go instead.
  bool add(const WantedCell& cell);
  void release_finest_level(uint32_t wanted_level);

  uint64_t memory_;
  LevelRange levels_;
  std::vector<std::unique_ptr<Cubes>> cubes_;  ///< By material.
  uint64_t bytes_ = 0;
};

}  // namespace ptm::solid
