#include "formats/pmesh/encode.h"

#include <memory>
#include <utility>

#include "formats/pmesh/refiner.h"

namespace ptm::pmesh {
namespace {

/// Undoes a history in the order that the refiner asks for. The refiner numbers vertices and
/// corners as they appear, and each take_...() pairs its next number with the history's.
class Replay {
 public:
  static constexpr bool kKnown = true;

  explicit Replay(History history)
      : surface_(std::move(history.surface)),
        rounds_(std::move(history.rounds)),
        number_of_(surface_.positions.size(), kNone),
        collapse_into_(surface_.positions.size(), nullptr) {}

  void begin_round() {
    rounds_.pop_back();
    patches_taken_ = 0;
    for (const Collapse& collapse : round().collapses) collapse_into_[collapse.parent] = &collapse;
  }

  [[nodiscard]] bool has_patch() const { return patches_taken_ < round().patches.size(); }
  [[nodiscard]] bool patch_goes_on() const { return triangles_taken_ > 0; }

  void take_patch_triangle() {
    const Patch& patch = round().patches[patches_taken_];
    take_triangle(3 * patch.triangles[triangles_taken_++]);
    deviation_ = patch.deviation;
    if (triangles_taken_ < patch.triangles.size()) return;
    triangles_taken_ = 0;
    ++patches_taken_;
  }

  void take_vertex(uint32_t corner) { number(surface_.vertex_of[corners_[corner]]); }

  [[nodiscard]] bool splits(uint32_t vertex) const {
    return collapse_into_[vertices_[vertex]] != nullptr;
  }

  void take_split(uint32_t parent) {
    const Collapse& collapse = *std::exchange(collapse_into_[vertices_[parent]], nullptr);
    auto old_value = round().values.begin() + collapse.old_values;
    for (const uint32_t corner : corners_in(collapse.moved))
      surface_.vertex_of[corner] = collapse.child;
    for (std::vector<Value>& values : surface_.values) {
      if (values.empty()) continue;
      for (const uint32_t corner : corners_in(collapse.moved)) values[corner] = *old_value++;
    }
    const std::span<const uint32_t> removed = corners_in(collapse.removed);
    wings_.assign(removed.begin(), removed.end());
    parent_ = collapse.parent;
    deviation_ = collapse.deviation;
    number(collapse.child);
  }

  [[nodiscard]] bool moves(uint32_t corner) const {
    return surface_.vertex_of[corners_[corner]] != parent_;
  }
  [[nodiscard]] bool has_wing(const Wing& wing) const { return find(wing) != wings_.end(); }
  [[nodiscard]] size_t wings_left() const { return wings_.size(); }
  [[nodiscard]] Wing next_wing() const { return wing_at(wings_.front()); }

  void take_wing(const Wing& wing) {
    const auto found = find(wing);
    take_triangle(*found);
    wings_.erase(found);
  }

  /// kNone if it is new.
  [[nodiscard]] uint32_t vertex(uint32_t corner) const {
    return number_of_[surface_.vertex_of[corners_[corner]]];
  }
  [[nodiscard]] uint32_t group(uint32_t triangle) const {
    return surface_.group_of[corners_[size_t{3} * triangle] / 3];
  }
  [[nodiscard]] glm::ivec3 position(uint32_t vertex) const {
    return surface_.positions[vertices_[vertex]];
  }
  [[nodiscard]] Value value(Channel channel, uint32_t corner) const {
    return surface_.values[channel][corners_[corner]];
  }

  Records take_records() { return std::move(surface_.records); }
  [[nodiscard]] const std::vector<uint32_t>& corners() const { return corners_; }

  /// Of the latest step.
  [[nodiscard]] float deviation() const { return deviation_; }

 private:
  [[nodiscard]] const Round& round() const { return rounds_.back(); }

  [[nodiscard]] std::span<const uint32_t> corners_in(const Stretch& stretch) const {
    return std::span(round().corners).subspan(stretch.begin, stretch.end - stretch.begin);
  }

  void number(uint32_t vertex) {
    number_of_[vertex] = static_cast<uint32_t>(vertices_.size());
    vertices_.push_back(vertex);
  }

  void take_triangle(uint32_t first) {
    corners_.insert(corners_.end(), {first, next_corner(first), previous_corner(first)});
  }

  [[nodiscard]] Wing wing_at(uint32_t corner) const {
    const bool opens = surface_.vertex_of[next_corner(corner)] == parent_;
    return {number_of_[surface_.vertex_of[opens ? previous_corner(corner) : next_corner(corner)]],
            opens};
  }

  [[nodiscard]] std::vector<uint32_t>::const_iterator find(const Wing& wing) const {
    return std::ranges::find(wings_, wing, [&](uint32_t corner) { return wing_at(corner); });
  }

  Surface surface_;
  std::vector<Round> rounds_;
  std::vector<uint32_t> vertices_;  ///< The history's, by the refiner's numbers.
  std::vector<uint32_t> corners_;   ///< Likewise.
  std::vector<uint32_t> number_of_;
  std::vector<const Collapse*> collapse_into_;
  size_t patches_taken_ = 0;
  size_t triangles_taken_ = 0;
  uint32_t parent_ = 0;
  std::vector<uint32_t> wings_;  ///< The child's corners in those that are still to code.
  float deviation_ = 0;
};

}  // namespace

uint32_t Stream::steps_within(uint64_t size) const {
  return static_cast<uint32_t>(std::ranges::upper_bound(steps, size, {}, &Step::bytes) -
                               steps.begin());
}

Stream encode(const Layout& layout, History history) {
  Stream stream{.layout = layout,
                .whole = {static_cast<uint32_t>(history.surface.positions.size()),
                          history.surface.triangle_count()},
                .base_steps = static_cast<uint32_t>(history.rounds.back().patches.size())};
  size_t steps = 0;
  for (const Round& round : history.rounds) steps += round.patches.size() + round.collapses.size();
  stream.steps.reserve(steps);

  const auto refiner = std::make_unique<Refiner<RangeEncoder, Replay>>(layout, stream.whole,
                                                                       Replay(std::move(history)));
  refiner->reserve(stream.whole.triangles);
  const RangeEncoder& coder = refiner->coder();
  while (stream.steps.size() < steps) {
    refiner->step();
    stream.steps.push_back({coder.bytes_read(), refiner->growth().surface.triangle_count(),
                            refiner->truth().deviation()});
  }
  // A vertex that no triangle has is not coded.
  stream.whole.vertices = refiner->growth().vertex_count();
  stream.bytes = coder.flushed(coder.bytes_read());
  stream.corners = refiner->truth().corners();
  return stream;
}

}  // namespace ptm::pmesh
