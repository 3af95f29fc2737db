#include "lib/solid/cached_texturer.h"

#include <atomic>
#include <utility>

#include "lib/base/parallel.h"

namespace ptm::solid {
namespace {

template <class Item>
using RunList = std::array<Item, kLongestRun + kSlack>;

/// A thread's lists for one run.
struct RunWork {
  [[nodiscard]] uint64_t global_index(size_t i) const {
    return global_low[i] | uint64_t{global_high[i]} << 32;
  }
  [[nodiscard]] uint32_t level(size_t i) const { return level_and_local[i] / kVoxelsInACell; }

  /// Returns how many there are. Without a branch, which could not be predicted.
  size_t find_starts(size_t count) {
    uint32_t last = 0;
    starts[0] = cell_of_pixel[0] = 0;
    for (uint32_t i = 1; i < count; ++i) {
      starts[last + 1] = i;
      const uint32_t change = (global_low[i] ^ global_low[i - 1]) |
                              (global_high[i] ^ global_high[i - 1]) | (level(i) ^ level(i - 1));
      last += change != 0 ? 1 : 0;
      cell_of_pixel[i] = last;
    }
    return last + 1;
  }

  RunList<uint32_t> global_low{};
  RunList<uint32_t> global_high{};
  RunList<uint32_t> level_and_local{};
  RunList<uint32_t> starts{};  ///< Where the pixels pass into another cell.
  RunList<uint32_t> cell_of_pixel{};
  RunList<uint8_t*> cells{};
  RunList<uint32_t> missed{};
  RunList<uint8_t*> empty_voxels{};
  RunList<Sample> samples{};
  RunList<uint8_t> mixes{};
};

}  // namespace

void CachedTexturer::look_up(const Run& run, const Solid& solid,
                             std::vector<WantedCell>& wanted) const {
  thread_local RunWork work;
  kernels().address(run.samples, run.count, levels_,
                    {work.global_low.data(), work.global_high.data(), work.level_and_local.data()});
  const Cubes& cubes = *cubes_[run.material];
  const size_t cell_count = work.find_starts(run.count);
  // The time goes on waiting for memory, so each step is asked for in full before it is taken.
  for (const uint32_t i : std::span(work.starts).first(cell_count))
    cubes[work.level(i)].prefetch(work.global_index(i));
  bool is_complete = true;
  for (size_t cell = 0; cell < cell_count; ++cell) {
    const uint32_t i = work.starts[cell];
    work.cells[cell] = cubes[work.level(i)].find(work.global_index(i));
    if (work.cells[cell] == nullptr) [[unlikely]] {
      wanted.push_back({work.global_index(i), static_cast<uint32_t>(run.material), work.level(i)});
      is_complete = false;
    } else {
      __builtin_prefetch(work.cells[cell] + (work.level_and_local[i] % kVoxelsInACell));
    }
  }
  if (!is_complete) return;

  uint8_t* const mixes = run.mixes;
  size_t misses = 0;
  for (uint32_t i = 0, count = static_cast<uint32_t>(run.count); i < count; ++i) {
    // Two threads may fill one voxel at once, but with the same value.
    uint8_t& voxel = work.cells[work.cell_of_pixel[i]][work.level_and_local[i] % kVoxelsInACell];
    const uint8_t mix = std::atomic_ref(voxel).load(std::memory_order_relaxed);
    mixes[i] = mix;
    if (mix == CacheCube::kEmptyVoxel) [[unlikely]] {
      work.missed[misses] = i;
      work.empty_voxels[misses] = &voxel;
      work.samples[misses++] = run.samples[i];
    }
  }
  kernels().snap(work.samples.data(), misses, levels_);
  kernels().evaluate(solid, work.samples.data(), misses, work.mixes.data());
  for (size_t i = 0; i < misses; ++i) {
    mixes[work.missed[i]] = work.mixes[i];
    std::atomic_ref(*work.empty_voxels[i]).store(work.mixes[i], std::memory_order_relaxed);
  }
}

void CachedTexturer::release_finest_level(uint32_t wanted_level) {
  size_t finest = wanted_level;
  for (const auto& cubes : cubes_) {
    for (size_t level = finest; cubes && level < cubes->size(); ++level) {
      if ((*cubes)[level].bytes() > 0) finest = level;
    }
  }
  for (const auto& cubes : cubes_) {
    if (cubes) bytes_ -= std::exchange((*cubes)[finest], {}).bytes();
  }
  levels_.finest = static_cast<int>(finest) - 1;
}

bool CachedTexturer::add(const WantedCell& cell) {
  CacheCube& cube = (*cubes_[cell.material])[cell.level];
  if (cube.find(cell.global_index) != nullptr) return true;
  if (bytes_ + cube.bytes_to_add() > memory_) {
    release_finest_level(cell.level);
    return false;
  }
  bytes_ -= cube.bytes();
  cube.add(cell.global_index);
  bytes_ += cube.bytes();
  return true;
}

/// Threads only read the tables. Cells are added between their rounds, in a fixed order.
void CachedTexturer::texture(const Picture& picture, std::span<const Material> materials) {
  cubes_.resize(materials.size());
  for (size_t i = 0; i < materials.size(); ++i) {
    if (materials[i].solid && !cubes_[i]) cubes_[i] = std::make_unique<Cubes>();
  }
  std::vector<std::vector<WantedCell>> wanted(band_count(picture));
  for (bool all_bands = true; levels_.finest >= levels_.coarsest;) {
    parallel_for(wanted.size(), [&](size_t band) {
      if (!all_bands && wanted[band].empty()) return;
      wanted[band].clear();
      for_each_run(picture, band, [&](const Run& run) {
        look_up(run, *materials[run.material].solid, wanted[band]);
      });
    });
    if (std::ranges::all_of(wanted, &std::vector<WantedCell>::empty)) return;
    all_bands = !std::ranges::all_of(wanted, [&](const std::vector<WantedCell>& cells) {
      return std::ranges::all_of(cells, [&](const WantedCell& cell) { return add(cell); });
    });
  }
  DirectTexturer().texture(picture, materials);
}

}  // namespace ptm::solid
