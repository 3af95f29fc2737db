#pragma once

#include <vector>

#include "lib/solid/kernels.h"

namespace ptm::solid {

/// One level of one pattern: a hash table of the cells that have been needed.
class CacheCube {
 public:
  static constexpr uint8_t kEmptyVoxel = UINT8_MAX;

  /// The cell's voxels, or null. Safe from several threads while none adds.
  [[nodiscard]] uint8_t* find(uint64_t global_index) const {
    if (slots_.empty()) return nullptr;
    for (size_t i = first_slot(global_index);; i = (i + 1) & (slots_.size() - 1)) {
      const Slot& slot = slots_[i];
      if (slot.global_index == global_index || slot.voxels == nullptr) return slot.voxels;
    }
  }

  void prefetch(uint64_t global_index) const {
    if (!slots_.empty()) __builtin_prefetch(&slots_[first_slot(global_index)]);
  }

  /// The cell must be new. Its voxels start empty.
  void add(uint64_t global_index);
  /// The most that this takes beyond bytes(), even for a moment.
  [[nodiscard]] uint64_t bytes_to_add() const;
  [[nodiscard]] uint64_t bytes() const;

 private:
  struct Slot {
    uint64_t global_index = 0;
    uint8_t* voxels = nullptr;
  };
  struct alignas(64) Cell {
    std::array<uint8_t, kVoxelsInACell> voxels;
  };

  [[nodiscard]] size_t first_slot(uint64_t global_index) const {
    return (global_index * 0x9E3779B97F4A7C15) >> shift_;
  }
  [[nodiscard]] size_t slots_for_one_more() const;
  [[nodiscard]] size_t room_to_add() const;
  void place(const Slot& slot);

  std::vector<Slot> slots_;
  int shift_ = 0;
  std::vector<std::vector<Cell>> chunks_;  ///< None grows past the room that it starts with.
  size_t cell_room_ = 0;
  size_t cell_count_ = 0;
};

}  // namespace ptm::solid
