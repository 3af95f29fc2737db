#include <optional>

#include "tests/formats/reference_spiht.h"

namespace ptm::test::reference::spiht {
namespace {

enum Origin : uint8_t { kEarlier, kAfterAHit, kFirst, kSecond, kThird, kLast };

struct Entry {
  Band* band;
  Int x, y;
  size_t type = 0;
  Int origin = kEarlier;

  [[nodiscard]] Node& node(Int dx = 0, Int dy = 0) const { return band->at(x + dx, y + dy); }
};

class Decisions {
 public:
  Decisions(const Data& stream, bool raw)
      : reader_(stream), raw_(raw), raw_bits_left_(8 * std::ssize(stream)) {}

  void begin_step() {
    if (!raw_ && !range_ && reader_.left() >= 4) range_.emplace(reader_);
    if (raw_ ? raw_bits_left_ < 2 : !range_ || reader_.left() < 3) throw EndOfStream();
  }

  bool decide(const std::vector<Int>& context) {
    if (!raw_) return range_->flag("", context);
    --raw_bits_left_;
    return reader_.bits(1) == 1;
  }

 private:
  Reader reader_;
  bool raw_;
  Int raw_bits_left_;
  std::optional<RangeDecoder> range_;
};

class Lists {
 public:
  explicit Lists(Bands& bands) : bands_(bands) {}

  void read(Decisions& in, Int planes) {
    for (Band& band : bands_.all) {
      for (Int i = 0; relative(band, 1) == nullptr && i < band.width * band.height; ++i) {
        lip_.push_back({&band, i % band.width, i / band.width});
        if (relative(band, -1) != nullptr) lis_.push_back(lip_.back());
      }
    }
    for (plane_ = planes - 1; plane_ >= 0; --plane_) {
      const std::vector<Entry> earlier = lsp_;
      for (auto entry = lip_.begin(); entry != lip_.end();)
        entry = test(in, *entry) ? lip_.erase(entry) : std::next(entry);
      for (auto set = lis_.begin(); set != lis_.end();)
        set = sort_set(in, *set) ? lis_.erase(set) : std::next(set);
      for (const Entry& entry : earlier) {
        in.begin_step();
        Node& node = entry.node();
        node.magnitude =
            (2 * node.magnitude) + (in.decide({4, std::min<Int>(node.magnitude, 4)}) ? 1 : 0);
        node.known_to = plane_;
      }
    }
  }

 private:
  Band* relative(const Band& band, Int up) { return bands_.relative(band, up); }

  std::vector<Entry> children(const Entry& parent) {
    Band* below = relative(*parent.band, -1);
    std::vector<Entry> found;
    for (Int y = 2 * parent.y;
         y < (parent.y + 1 == parent.band->height ? below->height : (2 * parent.y) + 2); ++y) {
      for (Int x = 2 * parent.x;
           x < (parent.x + 1 == parent.band->width ? below->width : (2 * parent.x) + 2); ++x) {
        found.push_back({below, x, y, 0, std::min<Int>(kFirst + std::ssize(found), kThird)});
      }
    }
    found.back().origin = kLast;
    return found;
  }

  [[nodiscard]] Int sizes(const Entry& from,
                          std::initializer_list<std::array<Int, 2>> offsets) const {
    Int sum = 0;
    for (const auto [dx, dy] : offsets) {
      const Int found_at = from.node(dx, dy).found_at;
      if (found_at >= 0)
        sum += std::array{2, 4, 7, 11, 16}.at(
            static_cast<size_t>(std::min<Int>(found_at - plane_, 4)));
    }
    return sum;
  }
  static Int coarse(Int sum) { return reached(sum, {1, 3, 6, 11}); }
  Int has(const Entry& entry, Int generations) {
    return relative(*entry.band, -generations) != nullptr ? 1 : 0;
  }

  bool test(Decisions& in, const Entry& entry) {
    in.begin_step();
    const Int o = entry.band->orientation;
    const Int ax = o == 1 ? 0 : 1;
    const Int ay = 1 - ax;
    const Int along = sizes(entry, {{ax, ay}, {-ax, -ay}});
    const Int rest = ((o == 3 ? 2 : 1) * sizes(entry, {{ay, ax}, {-ay, -ax}})) +
                     sizes(entry, {{1, 1}, {1, -1}, {-1, 1}, {-1, -1}});
    if (!in.decide({0, entry.origin, has(entry, 1), coarse(along), coarse(rest / 2)})) return false;
    const auto lean = [&](Int dx, Int dy) {
      return std::clamp<Int>(entry.node(dx, dy).sign + entry.node(-dx, -dy).sign, -1, 1);
    };
    const bool negative = in.decide(
        {1, o, std::min<Int>(entry.band->depth, 1), lean(1, 0), lean(0, 1), lean(2 * ay, 2 * ax)});
    entry.node() = {plane_, negative ? -1 : 1, 1, plane_, entry.node().split};
    lsp_.push_back(entry);
    return true;
  }

  std::vector<Int> set_context(const Entry& set, Int origin) {
    Int split = 0;
    for (const Node* near : {&set.node(1, 0), &set.node(-1, 0), &set.node(0, 1), &set.node(0, -1)})
      split += near->split.at(set.type) ? 1 : 0;
    const Entry child{relative(*set.band, -1), 2 * set.x, 2 * set.y};
    if (set.type == 1)
      return {3, origin == kEarlier ? 1 : 0, split,
              coarse(sizes(child, {{0, 0}, {1, 0}, {0, 1}, {1, 1}}))};
    const Int border =
        sizes(child, {{-1, 0}, {-1, 1}, {2, 0}, {2, 1}, {0, -1}, {1, -1}, {0, 2}, {1, 2}});
    return {2, origin, has(set, 2), std::min<Int>(sizes(set, {{0, 0}}) / 2, 2),
            reached(border + (2 * split), {1, 3, 5, 7, 10, 14, 19, 26, 36})};
  }

  bool sort_set(Decisions& in, Entry& set) {
    in.begin_step();
    if (set.origin == kFirst) sibling_hit_ = false;
    const Int origin = set.origin > kFirst && sibling_hit_ ? Int{kAfterAHit} : set.origin;
    set.origin = kEarlier;
    if (!in.decide(set_context(set, origin))) return false;
    sibling_hit_ = set.node().split.at(set.type) = true;
    std::vector<Entry> family = children(set);
    if (set.type == 1) {
      family.front().origin = kFirst;
      lis_.insert(lis_.end(), family.begin(), family.end());
      return true;
    }
    bool hit = false;
    for (const Entry& child : family) {
      const bool significant =
          test(in, {child.band, child.x, child.y, 0, hit ? Int{kAfterAHit} : child.origin});
      if (!significant) lip_.push_back({child.band, child.x, child.y});
      hit = hit || significant;
    }
    if (has(set, 2) == 1) lis_.push_back({set.band, set.x, set.y, 1, kFirst});
    return true;
  }

  Bands& bands_;
  Int plane_ = 0;
  bool sibling_hit_ = false;
  std::list<Entry> lip_;
  std::list<Entry> lis_;
  std::vector<Entry> lsp_;
};

}  // namespace

void read_version_1(const Stream& stream, Bands& bands) {
  Decisions decisions(stream.bytes, stream.raw);
  Lists(bands).read(decisions, stream.planes);
}

}  // namespace ptm::test::reference::spiht
