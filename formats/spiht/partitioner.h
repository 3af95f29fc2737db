#pragma once
// Set partitioning in hierarchical trees (Said and Pearlman, 1996), for both directions. Flags on
// blocks of 2×2 coefficients take the place of the paper's lists, so each pass goes through memory
// in order.

#include "formats/spiht/block_coder.h"

namespace ptm::spiht {

/// Runs until its coder has no room for another step, and later goes on from there.
template <class Coder, class Truth>
class Partitioner {
 public:
  Partitioner(Known& known, Truth& truth)
      : known_(known),
        bands_(known.bands.all),
        truth_(truth),
        flags_(known.bands.block_map_size + kSlack),
        columns_(size_t{known.coding.shape.width} + kSlack),
        counts_(bands_.size()),
        plane_(known.coding.planes - 1) {
    for (const Band& band : bands_) {
      for (uint32_t y = 0; band.is_root && y < band.blocks.height; ++y)
        std::fill_n(flags_.at(band.block_grid.at(0, y)), band.blocks.width, Block::kTree);
    }
  }
  Partitioner(const Partitioner&) = delete;
  Partitioner& operator=(const Partitioner&) = delete;

  void run(Coder& coder) {
    if (!coder.start()) return;
    while (!finished() && take_turn(coder)) {
      next_row_ = next_column_ = 0;
      if (++turn_ == 5 * bands_.size()) next_plane();
    }
  }

  [[nodiscard]] bool finished() const { return plane_ < 0; }

 private:
  enum class Step : uint8_t { coefficients, tree, leaf, branches };

  /// Of a band's significant coefficients.
  struct Counts {
    CountsByLead all{};
    size_t to_refine = 0;
  };

  /// What mends most for its bits goes first. A split mends nothing until its trees are tested.
  bool take_turn(Coder& coder) {
    const size_t count = bands_.size();
    if (turn_ < count) return sweep<Step::coefficients>(coder, turn_, Block::kCoefficients);
    if (turn_ < 2 * count) return sweep_trees(coder, (2 * count) - 1 - turn_, Block::kTree);
    if (turn_ >= 4 * count) return refine(coder, turn_ - (4 * count));
    const size_t number = (turn_ / 2) - count;
    if (turn_ % 2 == 0) return sweep_trees(coder, number, Block::kNewTree);
    return bands_[number].generations == 0 ||
           sweep<Step::branches>(coder, number, Block::kBranches);
  }

  bool sweep_trees(Coder& coder, size_t number, uint8_t flag) {
    if constexpr (Coder::kModelled) {
      if (bands_[number].generations == 0) return sweep<Step::leaf>(coder, number, flag);
    }
    return sweep<Step::tree>(coder, number, flag);
  }

  void next_plane() {
    turn_ = 0;
    --plane_;
    for (size_t number = 0; number < bands_.size() && !finished(); ++number) {
      known_.age(number);
      Counts& counts = counts_[number];
      counts.to_refine = 0;
      for (size_t i = 0; i < counts.all.size(); ++i) {
        if (known_.coding.leads.of(bands_[number]) + static_cast<int>(i) <= plane_)
          counts.to_refine += counts.all[i];
      }
    }
  }

  /// A band's cousin is that of the first component, or for that one, of the orientation before. A
  /// band that lacks one, or a parent, gets the border's zeros.
  [[nodiscard]] BlockRow row_of(size_t number, uint32_t y) const {
    const Band& band = bands_[number];
    const uint32_t own = band.block_grid.at(0, y);
    const uint32_t border = band.block_grid.origin - band.block_grid.stride;
    const uint32_t parent = band.is_root ? border : bands_[band.parent].block_grid.at(0, y / 2);
    const size_t back = band.channel > 0 ? band.channel : known_.coding.shape.channels;
    const bool has_cousin = number >= back && bands_[number - back].depth == band.depth;
    const uint32_t cousin = has_cousin ? bands_[number - back].block_grid.at(0, y) : border;
    const ptrdiff_t stride = band.block_grid.stride;
    const uint32_t shift = (band.is_turned() ? 8 : 16) * (y % 2);
    return {
        .marks = known_.marks.at(own),
        .flags = flags_.at(own),
        .along = band.is_turned() ? stride : 1,
        .aside = band.is_turned() ? 1 : stride,
        .parent_marks = known_.marks.at(parent),
        .parent_flags = flags_.at(parent),
        .parent_shifts = {shift, shift + (band.is_turned() ? 16 : 8)},
        .cousin_marks = known_.marks.at(cousin),
        .cousin_flags = flags_.at(cousin),
        .y = y,
        .kind = (band.orientation == Orientation::diagonal ? 2U : 0U) + (band.depth > 0 ? 1U : 0U),
        .generations = band.generations};
  }

  [[nodiscard]] int least_lead(size_t number) const {
    const Band& band = bands_[number];
    const int own = known_.coding.leads.of(band);
    return band.generations == 0 ? own : std::min(own, least_lead(band.children));
  }

  /// Takes a step for each block of the band that has the flag.
  template <Step kStep>
  [[gnu::flatten, gnu::noinline]] bool sweep(Coder& coder, size_t number, uint8_t flag) {
    const Band& band = bands_[number];
    const Leads& leads = known_.coding.leads;
    const int floor = kStep == Step::coefficients ? leads.of(band) : least_lead(number);
    if (floor > plane_) return true;
    const bool may_be_done = band.depth < leads.depths_in_cells && floor + Leads::kMost > plane_;
    BlockCoder<Coder, Truth> blocks(coder, truth_, contexts_, known_, number, plane_,
                                    counts_[number].all);
    for (; next_row_ < band.blocks.height; ++next_row_, next_column_ = 0) {
      if (!known_.of_bands[number].reached_rows[next_row_]) continue;
      const BlockRow row = row_of(number, next_row_);
      blocks.begin_row(row);
      for (const uint32_t x : find_bytes(row.flags, next_column_, band.blocks.width,
                                         flag * kEachByte, columns_.data())) {
        if (may_be_done && floor + blocks.cell_lead(x) > plane_) continue;
        if (!blocks.coder.can_step()) {
          next_column_ = x;
          coder = blocks.coder;
          return false;
        }
        if constexpr (kStep == Step::coefficients) {
          blocks.test_coefficients(x);
        } else if constexpr (kStep == Step::branches) {
          if (blocks.test_branches(x)) give_trees(band, x, row.y);
        } else {
          blocks.template test_tree<kStep == Step::leaf>(
              x, flag == Block::kTree ? Origin::earlier_plane : row.origin(x));
        }
      }
    }
    coder = blocks.coder;
    return true;
  }

  /// To the children of a block that has split.
  void give_trees(const Band& band, uint32_t x, uint32_t y) {
    const Band& below = bands_[band.children];
    for (uint32_t row = 2 * y; row < std::min((2 * y) + 2, below.blocks.height); ++row) {
      uint8_t* children = flags_.at(below.block_grid.at(2 * x, row));
      children[0] = Block::kNewTree;
      children[1] = (2 * x) + 1 < below.blocks.width ? Block::kNewTree : 0;
      known_.of_bands[band.children].reached_rows[row] = true;
    }
  }

  /// These bits are as good as random, so they go as they are. Whose they are can wait until a
  /// picture is wanted.
  bool refine(Coder& coder, size_t number) {
    Refinement& bits = known_.of_bands[number].refinements[static_cast<size_t>(plane_)];
    const size_t wanted = counts_[number].to_refine;
    while (bits.count < wanted) {
      if (!coder.can_step()) return false;
      if (bits.count == 0) truth_.begin_refinement(known_, number, plane_);
      const auto count =
          static_cast<uint32_t>(std::min<size_t>(Refinement::kWordBits, wanted - bits.count));
      bits.words.push_back(
          static_cast<uint16_t>(coder.plain(count, truth_.refine(bits.words.size()))));
      bits.count += count;
      known_.of_bands[number].last_refined = plane_;
    }
    return true;
  }

  Known& known_;
  const std::vector<Band>& bands_;
  Truth& truth_;
  Zeros<uint8_t> flags_;
  std::vector<uint16_t> columns_;
  std::vector<Counts> counts_;
  Contexts contexts_;

  int plane_;
  size_t turn_ = 0;
  uint32_t next_row_ = 0;
  uint32_t next_column_ = 0;
};

}  // namespace ptm::spiht
