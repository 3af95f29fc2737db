#include "formats/pmesh/decode.h"

#include "formats/pmesh/refiner.h"

namespace ptm::pmesh {
namespace {

/// A decoder ignores all these answers.
struct NoTruth {
  static constexpr bool kKnown = false;

  static void begin_round() {}
  static bool has_patch() { return false; }
  static bool patch_goes_on() { return false; }
  static void take_patch_triangle() {}
  static void take_vertex(uint32_t /*corner*/) {}
  static bool splits(uint32_t /*vertex*/) { return false; }
  static void take_split(uint32_t /*parent*/) {}
  static bool moves(uint32_t /*corner*/) { return false; }
  static bool has_wing(const Wing& /*wing*/) { return false; }
  static size_t wings_left() { return 0; }
  static Wing next_wing() { return {}; }
  static void take_wing(const Wing& /*wing*/) {}
  static uint32_t vertex(uint32_t /*corner*/) { return 0; }
  static uint32_t group(uint32_t /*triangle*/) { return 0; }
  static glm::ivec3 position(uint32_t /*vertex*/) { return glm::ivec3(0); }
  static Value value(Channel /*channel*/, uint32_t /*corner*/) { return {}; }
};

}  // namespace

struct Decoder::State : Refiner<RangeDecoder, NoTruth> {
  using Refiner::Refiner;
};

Decoder::Decoder(const Layout& layout, Counts whole)
    : state_(std::make_unique<State>(layout, whole, NoTruth())) {}

Decoder::~Decoder() = default;

void Decoder::feed(ByteSpan bytes) { state_->coder().feed(bytes); }

[[gnu::flatten]] uint32_t Decoder::refine(uint32_t steps) {
  State& state = *state_;
  expect(steps == 0 || state.coder().start(), "a stream is shorter than what it codes");
  // The stated counts are only a claim, so room goes by what the steps and bytes are likely to add.
  const uint64_t likely =
      std::min<uint64_t>(uint64_t{3} * steps + kMaxPatch, uint64_t{4} * state.coder().left());
  state.reserve(surface().triangle_count() + likely);
  for (uint32_t taken = 0; taken < steps; ++taken) state.step();
  return steps;
}

const Surface& Decoder::surface() const { return state_->growth().surface; }

Surface Decoder::take_surface() && { return std::move(*state_).take_surface(); }

std::vector<Mesh> Decoder::meshes() const { return meshes_of(surface(), state_->growth().layout); }

}  // namespace ptm::pmesh
