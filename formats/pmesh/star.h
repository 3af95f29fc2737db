#pragma once
// The triangles around a vertex, and how a split shares them out.

#include <span>
#include <utility>

#include "formats/common/error.h"
#include "formats/common/pages.h"
#include "formats/pmesh/surface.h"

namespace ptm::pmesh {

/// A list that needs no allocation. The caller keeps within its capacity.
template <class Item, size_t kCapacity>
class ShortList {
 public:
  void clear() { size_ = 0; }
  Item* resize(uint32_t size) {
    size_ = size;
    return begin();
  }
  /// For the caller to fill in.
  Item& emplace_back() { return items_[size_++]; }
  void push_back(const Item& item) { items_[size_++] = item; }
  [[nodiscard]] uint32_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  Item& operator[](size_t i) { return items_[i]; }
  const Item& operator[](size_t i) const { return items_[i]; }
  Item* begin() { return items_.data(); }
  Item* end() { return begin() + size_; }
  [[nodiscard]] const Item* begin() const { return items_.data(); }
  [[nodiscard]] const Item* end() const { return begin() + size_; }

 private:
  std::array<Item, kCapacity> items_{};
  uint32_t size_ = 0;
};

/// The triangle (parent, from, to).
struct Blade {
  uint32_t corner;  ///< At the parent.
  uint32_t from;
  uint32_t to;
  glm::ivec3 offset;  ///< Of `from`.
  bool moves;         ///< To the child.
};

/// A triangle that a split adds: (child, parent, tip) if it opens a run of blades that move, and
/// (child, tip, parent) if it closes one.
struct Wing {
  uint32_t tip;
  bool opens;

  bool operator==(const Wing&) const = default;
};

/// A wing, and the blades on either side of its tip: one and the same at a border.
struct PlacedWing : Wing {
  const Blade* before;
  const Blade* after;

  /// The one that it most likely takes after.
  [[nodiscard]] const Blade& beside() const { return *(opens ? after : before); }
  [[nodiscard]] const Blade& across() const { return *(opens ? before : after); }
  [[nodiscard]] uint32_t corner_at_tip(const Blade& blade) const {
    return blade.from == tip ? next_corner(blade.corner) : previous_corner(blade.corner);
  }
};

struct Split {
  uint32_t parent = 0;
  uint32_t child = 0;
  uint32_t first_wing = 0;  ///< The triangle's number; the others follow it.
  uint32_t longest = 0;     ///< The blade whose `from` is furthest.
  bool closed = false;      ///< Each blade adjoins the one before, and the first the last.
  /// In a plain split, which most are, the star is closed and this many blades in a row move. The
  /// first wing opens that run and the second closes it. Otherwise 0.
  uint32_t run = 0;
  ShortList<Blade, kMaxStar> blades;
  ShortList<PlacedWing, kMaxStar> wings;

  /// For an index below twice the number of blades.
  [[nodiscard]] uint32_t wrapped(uint32_t index) const {
    return std::min(index, index - blades.size());
  }
  [[nodiscard]] uint32_t run_start() const {
    return static_cast<uint32_t>(wings[0].after - blades.begin());
  }

  template <class Visit>
  void for_each_moving(const Visit& visit) const {
    if (run > 0) {
      for (uint32_t i = run_start(), end = i + run; i < end; ++i) visit(blades[wrapped(i)]);
      return;
    }
    for (const Blade& blade : blades) {
      if (blade.moves) visit(blade);
    }
  }

  [[nodiscard]] uint32_t child_corner(uint32_t wing) const { return 3 * (first_wing + wing); }
  [[nodiscard]] uint32_t parent_corner(uint32_t wing) const {
    return child_corner(wing) + (wings[wing].opens ? 1 : 2);
  }
  [[nodiscard]] uint32_t tip_corner(uint32_t wing) const {
    return child_corner(wing) + (wings[wing].opens ? 2 : 1);
  }
};

/// The corners at each vertex of a growing surface, as circular lists. Splits keep them in the
/// order of their fans wherever that is easy, so they seldom need sorting.
class Stars {
 public:
  void reserve(Counts counts) {
    reserve_mapped(heads_, counts.vertices);
    reserve_mapped(following_, size_t{3} * counts.triangles);
    following_.resize(following_.capacity());
  }
  void add_vertex() { heads_.emplace_back(); }
  void add_triangle() {
    corners_ += 3;
    if (following_.size() < corners_) following_.resize(size_t{2} * corners_);
  }

  /// Puts the corner after `place`, or without one, after the vertex's last and makes it that.
  void link(uint32_t corner, uint32_t vertex, uint32_t place = kNone) {
    Head& head = heads_[vertex];
    if (place == kNone) place = std::exchange(head.last, corner);
    following_[corner] = corner;
    std::swap(following_[corner], following_[head.size++ == 0 ? corner : place]);
  }
  /// Shares the parent's corners out, and links those of the wings.
  void apply(const Split& split);

  /// Starts to load what a split of the vertex would read first.
  void prefetch(const Surface& surface, uint32_t vertex) const {
    __builtin_prefetch(&following_[heads_[vertex].last]);
    __builtin_prefetch(&surface.vertex_of[heads_[vertex].last]);
    __builtin_prefetch(&surface.positions[vertex]);
  }

  [[nodiscard]] uint32_t size(uint32_t vertex) const { return heads_[vertex].size; }
  [[nodiscard]] uint32_t following(uint32_t corner) const { return following_[corner]; }

  /// Lists the parent's blades: each after the one that it adjoins.
  void gather(const Surface& surface, Split& split);

 private:
  struct Head {
    uint32_t last = 0;
    uint32_t size = 0;
  };

  void relink(const Split& split);

  std::vector<Head> heads_;
  std::vector<uint32_t> following_;
  uint32_t corners_ = 0;
};

}  // namespace ptm::pmesh
