#include <ranges>
#include <utility>

#include "tests/formats/reference_spiht.h"

namespace ptm::test::reference::spiht {
namespace {

class WideDecoder {
 public:
  explicit WideDecoder(const Stream& stream)
      : reader_(stream.bytes), raw_(stream.raw), bits_left_(8 * std::ssize(stream.bytes)) {
    if (raw_) return;
    if (bits_left_ < 64) throw EndOfStream();
    take(8);
  }

  void begin_step() const {
    if ((bits_left_ + 7) / 8 < (raw_ ? 3 : 12)) throw EndOfStream();
  }

  Int plain(Int bits) {
    if (raw_) {
      bits_left_ -= bits;
      return reader_.bits(bits);
    }
    const uint64_t unit = range_ >> bits;
    const uint64_t value = code_ / unit;
    narrow(value * unit, unit);
    return static_cast<Int>(value);
  }

  bool decide(const std::vector<Int>& context) {
    if (raw_) return plain(1) == 1;
    auto& [chance, n] = chances_.try_emplace(context, 32768, 0).first->second;
    const uint64_t bound = (range_ >> 16) * static_cast<uint64_t>(chance);
    const bool yes = code_ < bound;
    narrow(yes ? 0 : bound, yes ? bound : range_ - bound);
    chance += ((((yes ? 65504 : 32) - chance) * (32768 / (n + 3))) + 16384) >> 15;
    n = std::min<Int>(n + 1, 125);
    return yes;
  }

  Int symbol(const std::vector<Int>& context, const std::vector<Int>& weights) {
    auto& [start, n] = models_[context];
    for (Int i = std::ssize(start); i <= 16; ++i)
      start.push_back(i + (32752 * std::reduce(weights.begin(), weights.begin() + i) /
                           std::reduce(weights.begin(), weights.end())));
    const uint64_t unit = range_ >> 15;
    size_t s = 15;
    while (std::cmp_greater(start[s], code_ / unit)) --s;
    narrow(unit * static_cast<uint64_t>(start[s]),
           unit * static_cast<uint64_t>(start[s + 1] - start[s]));
    for (size_t i = 0; i < 16; ++i)
      start[i] +=
          (static_cast<Int>(i) + (i > s ? 32752 : 0) - start[i]) >> (5 + reached(n, {4, 32, 255}));
    ++n;
    return static_cast<Int>(s);
  }

 private:
  void take(int bytes) {
    for (; bytes > 0; --bytes, bits_left_ -= 8)
      code_ = (code_ << 8) | static_cast<uint64_t>(reader_.bits(8));
  }

  void narrow(uint64_t skipped, uint64_t range) {
    code_ -= skipped;
    range_ = range;
    if (range_ >> 32 != 0) return;
    range_ <<= 32;
    take(4);
  }

  Reader reader_;
  bool raw_;
  Int bits_left_;
  uint64_t code_ = 0;
  uint64_t range_ = UINT64_MAX;
  std::map<std::vector<Int>, std::pair<Int, Int>> chances_;
  std::map<std::vector<Int>, std::pair<std::vector<Int>, Int>> models_;
};

enum Tree : uint8_t { kNoTree, kOld, kAfterASibling, kOwed, kLastOwed, kNew };

struct BlockState {
  Tree tree = kNoTree;
  bool open = false;
  bool split = false;
  bool has_tried_to_split = false;
};

/// A block. Its band may be null, and it may lie beyond that.
struct At {
  Band* band;
  Int x, y;

  /// The coefficient that is so far along and aside from its first.
  [[nodiscard]] Node node(Int along, Int aside) const {
    return band != nullptr ? own(along, aside) : Node();
  }
  [[nodiscard]] Node& own(Int along, Int aside) const {
    const bool turned = band->orientation == 1;
    return band->at((2 * x) + (turned ? aside : along), (2 * y) + (turned ? along : aside));
  }
  auto operator<=>(const At&) const = default;
};

class Blocks {
 public:
  Blocks(const Stream& stream, Bands& bands) : stream_(stream), bands_(bands), in_(stream) {}

  void read() {
    for (Band& band : bands_.all) {
      for (const At& at : blocks_of(band))
        states_[at].tree = bands_.relative(band, 1) == nullptr ? kOld : kNoTree;
    }
    for (plane_ = stream_.planes - 1; plane_ >= 0; --plane_) {
      for (Band& band : bands_.all)
        std::ranges::for_each(blocks_of(band), [&](const At& at) { test_open(at); });
      for (Band& band : std::views::reverse(bands_.all))
        std::ranges::for_each(blocks_of(band), [&](const At& at) { test_tree(at, kOld); });
      for (Band& band : bands_.all) {
        for (const At& at : blocks_of(band)) test_tree(at, kNew);
        for (const At& at : blocks_of(band)) test_branches(at);
      }
      for (Band& band : bands_.all) refine(band);
    }
  }

 private:
  std::vector<At> blocks_of(Band& band) const {
    std::vector<At> blocks;
    for (Int y = 0; y < bands_.side(1, band.depth + 2); ++y) {
      for (Int x = 0; x < bands_.side(0, band.depth + 2); ++x) blocks.push_back({&band, x, y});
    }
    return blocks;
  }

  [[nodiscard]] Int band_lead(const Band& band) const {
    if (stream_.leads.empty()) return 0;
    const Int components = std::ssize(stream_.leads) - bands_.last - 2;
    return stream_.leads[static_cast<size_t>(band.component)] +
           stream_.leads[static_cast<size_t>(components + band.depth)] +
           (band.depth < stream_.celled ? 0 : stream_.leads.back());
  }
  [[nodiscard]] std::pair<Int, Int> cell_of(const At& at) const {
    const Int shift = stream_.celled - 1 - at.band->depth;
    return shift < 0 ? std::pair<Int, Int>(-1, -1) : std::pair(at.x >> shift, at.y >> shift);
  }
  [[nodiscard]] Int lead(const At& at) const {
    return band_lead(*at.band) + (cells_.contains(cell_of(at)) ? cells_.at(cell_of(at)) : 0);
  }
  bool is_done_with_all_below(const At& at) {
    for (Band* band = at.band; band != nullptr; band = bands_.relative(*band, -1)) {
      if (lead(at) - band_lead(*at.band) + band_lead(*band) <= plane_) return false;
    }
    return true;
  }

  [[nodiscard]] Int age(const Node& node) const {
    return node.sign == 0 ? 0 : std::min<Int>(3, node.found_at - plane_ + 1);
  }
  Int parent_age(const At& at) {
    Band* above = bands_.relative(*at.band, 1);
    return above != nullptr ? age(above->at(at.x, at.y)) : 0;
  }
  At cousin(const At& at) {
    Band* found = nullptr;
    for (Band& band : bands_.all) {
      if (&band == at.band) break;
      if (band.depth == at.band->depth && band.component == 0) found = &band;
    }
    return {found, at.x, at.y};
  }
  Int nearest_with(const At& at, bool BlockState::* flag) {
    const std::array<At, 4> nearest = {{{at.band, at.x - 1, at.y},
                                        {at.band, at.x + 1, at.y},
                                        {at.band, at.x, at.y - 1},
                                        {at.band, at.x, at.y + 1}}};
    return std::ranges::count_if(nearest, [&](const At& other) { return states_[other].*flag; });
  }
  Int has_two_below(const At& at) { return bands_.relative(*at.band, -2) != nullptr ? 1 : 0; }

  static Int weight_of(Int pattern, const std::vector<Int>& classes, size_t when) {
    constexpr std::array<std::array<Int, 7>, 4> kTable = {{{-8, -7, -5, -3, -1, 5, 1},
                                                           {-13, -11, -8, -5, -2, -1, 4},
                                                           {-11, -8, -6, -4, -2, 0, 1},
                                                           {-8, -7, -6, -4, -2, 0, 2}}};
    if (when == 2 && pattern == 0) return 0;
    Int q = 64 + (pattern != 0 ? kTable[when][5] : 0) + ((pattern & 3) == 3 ? kTable[when][6] : 0) +
            ((pattern & 12) == 12 ? kTable[when][6] : 0);
    for (size_t i = 0; i < 4; ++i) {
      if ((pattern >> i & 1) == 1 && classes[i] == 5) return 0;
      if ((pattern >> i & 1) == 1) q += kTable[when][static_cast<size_t>(classes[i])];
    }
    return std::array<Int, 4>{256, 304, 362, 431}[static_cast<size_t>(q % 4)] << (q / 4);
  }

  Int read_pattern(const At& at, size_t when, Int gain) {
    Int raw = 0;
    std::vector<Int> context;
    for (Int i = 0; i < 4; ++i) {
      const Int a = i % 2;
      const Int b = i / 2;
      const Int sum = (3 * (age(at.node(a - 1, b)) + age(at.node(a + 1, b)))) +
                      age(at.node(a, b - 1)) + age(at.node(a, b + 1)) + age(cousin(at).node(a, b)) +
                      parent_age(at) + gain;
      context.push_back(at.node(a, b).sign != 0 ? 5 : reached(sum, {2, 3, 5, 9}));
      if (stream_.raw && context.back() < 5) raw |= in_.plain(1) << i;
    }
    if (stream_.raw) return raw;
    std::vector<Int> weights(16);
    for (Int s = 0; s < 16; ++s) weights[static_cast<size_t>(s)] = weight_of(15 - s, context, when);
    context.push_back(static_cast<Int>(when));
    return 15 - in_.symbol(context, weights);
  }

  void read_signs(const At& at, Int pattern) {
    for (Int i = 0; i < 4; ++i) {
      if ((pattern >> i & 1) == 0) continue;
      const Int a = i % 2;
      const Int b = i / 2;
      const bool negative =
          in_.decide({0, at.band->orientation / 3, std::min<Int>(at.band->depth, 1),
                      at.node(a - 1, b).sign + at.node(a + 1, b).sign,
                      at.node(a, b - 1).sign + at.node(a, b + 1).sign});
      at.own(a, b) = {plane_, negative ? -1 : 1, 1, plane_ - lead(at)};
    }
  }

  void test_open(const At& at) {
    const bool is_full =
        at.node(0, 0).sign * at.node(1, 0).sign * at.node(0, 1).sign * at.node(1, 1).sign != 0;
    if (!states_[at].open || is_full || lead(at) > plane_) return;
    in_.begin_step();
    read_signs(at, read_pattern(at, 3, 0));
  }

  Tree origin_of_new(const At& at) {
    for (Int i = 0; i < 4; ++i) {
      if (states_[{at.band, (at.x / 2 * 2) + (i % 2), (at.y / 2 * 2) + (i / 2)}].open)
        return kAfterASibling;
    }
    return at.x % 2 == 1 && at.y % 2 == 1 ? kLastOwed : kOwed;
  }

  void test_tree(const At& at, Tree wanted) {
    if (states_[at].tree != wanted || is_done_with_all_below(at)) return;
    in_.begin_step();
    const Tree origin = wanted == kOld ? kOld : origin_of_new(at);
    const bool is_by_pattern = !stream_.raw && bands_.relative(*at.band, -1) == nullptr;
    const Int sum = parent_age(at) + age(at.node(-1, 0)) + age(at.node(-1, 1)) +
                    age(at.node(2, 0)) + age(at.node(2, 1)) + (states_[cousin(at)].open ? 1 : 0) +
                    nearest_with(at, &BlockState::open);
    const Int pattern = is_by_pattern ? read_pattern(at, origin == kLastOwed ? 2 : 1,
                                                     std::array{0, 1, 0, 2, 1}[origin])
                                      : 0;
    const bool opens =
        is_by_pattern
            ? pattern != 0
            : in_.decide({1, origin, has_two_below(at), reached(sum, {1, 2, 3, 5, 7, 9, 12, 16})});
    states_[at] = {opens ? kNoTree : kOld, opens};
    if (!opens) return;
    if (at.band->depth < stream_.celled && !cells_.contains(cell_of(at)))
      cells_.emplace(cell_of(at), in_.plain(3));
    read_signs(at, is_by_pattern ? pattern : read_pattern(at, 0, 0));
  }

  void test_branches(const At& at) {
    Band* below = bands_.relative(*at.band, -1);
    BlockState& state = states_[at];
    if (below == nullptr || !state.open || state.split || is_done_with_all_below(at)) return;
    in_.begin_step();
    const Int ages =
        age(at.node(0, 0)) + age(at.node(1, 0)) + age(at.node(0, 1)) + age(at.node(1, 1));
    state.split =
        in_.decide({2, state.has_tried_to_split ? 0 : 1, has_two_below(at),
                    nearest_with(at, &BlockState::split), reached(ages, {1, 2, 3, 5, 8})});
    state.has_tried_to_split = true;
    for (Int i = 0; i < 4 && state.split; ++i)
      states_[{below, (2 * at.x) + (i % 2), (2 * at.y) + (i / 2)}].tree = kNew;
  }

  void refine(Band& band) {
    std::vector<Node*> nodes;
    for (Int y = 0; y < band.height; ++y) {
      for (Int x = 0; x < band.width; ++x) {
        if (band.at(x, y).found_at > plane_ && lead({&band, x / 2, y / 2}) <= plane_)
          nodes.push_back(&band.at(x, y));
      }
    }
    Int bits = 0;
    for (size_t i = 0; i < nodes.size(); ++i, bits >>= 1) {
      if (i % 16 == 0) {
        in_.begin_step();
        bits = in_.plain(static_cast<Int>(std::min<size_t>(16, nodes.size() - i)));
      }
      nodes[i]->magnitude = (2 * nodes[i]->magnitude) + (bits & 1);
      --nodes[i]->known_to;
    }
  }

  const Stream& stream_;
  Bands& bands_;
  WideDecoder in_;
  Int plane_ = 0;
  std::map<At, BlockState> states_;
  std::map<std::pair<Int, Int>, Int> cells_;
};

}  // namespace

void read_version_2(const Stream& stream, Bands& bands) { Blocks(stream, bands).read(); }

}  // namespace ptm::test::reference::spiht
