#include "lib/solid/cache_cube.h"

#include <utility>

#include "formats/common/pages.h"

namespace ptm::solid {
namespace {

constexpr size_t kFewestCells = 16;

}  // namespace

/// Slots are small beside cells, so the table is kept empty enough that most searches end at once.
size_t CacheCube::slots_for_one_more() const {
  constexpr size_t kSlotsForACell = 3;
  return std::bit_ceil(kSlotsForACell * std::max(cell_count_ + 1, kFewestCells));
}

/// Large chunks get huge pages, which spare a lookup in the page tables for most cells.
size_t CacheCube::room_to_add() const {
  return cell_count_ < cell_room_ ? 0 : std::max(kFewestCells, cell_count_ / 4);
}

uint64_t CacheCube::bytes() const {
  return (slots_.size() * sizeof(Slot)) + (cell_room_ * sizeof(Cell));
}

uint64_t CacheCube::bytes_to_add() const {
  return (slots_for_one_more() > slots_.size() ? slots_for_one_more() * sizeof(Slot) : 0) +
         (room_to_add() * sizeof(Cell));
}

void CacheCube::place(const Slot& slot) {
  size_t i = first_slot(slot.global_index);
  while (slots_[i].voxels != nullptr) i = (i + 1) & (slots_.size() - 1);
  slots_[i] = slot;
}

void CacheCube::add(uint64_t global_index) {
  if (const size_t count = slots_for_one_more(); count > slots_.size()) {
    shift_ = std::countl_zero(count) + 1;
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(count))) {
      if (slot.voxels != nullptr) place(slot);
    }
  }
  if (const size_t room = room_to_add(); room > 0) {
    reserve_mapped(chunks_.emplace_back(), room);
    cell_room_ += room;
  }
  ++cell_count_;
  Cell& cell = chunks_.back().emplace_back();
  cell.voxels.fill(kEmptyVoxel);
  place({global_index, cell.voxels.data()});
}

}  // namespace ptm::solid
