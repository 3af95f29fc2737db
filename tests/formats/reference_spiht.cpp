#include <list>
#include <map>
#include <optional>

#include "tests/formats/reference_decoder.h"
#include "tests/formats/reference_range.h"

namespace ptm::test {
namespace reference {
namespace {

struct Node {
  Int found_at = -1;
  Int sign = 0;
  Int magnitude = 0;
  Int known_to = 0;
  std::array<bool, 2> split{};
};

struct Band {
  Int depth, orientation, component, width, height;
  std::map<std::pair<Int, Int>, Node> nodes;

  Node& at(Int x, Int y) { return nodes[{x, y}]; }
};

enum Origin : uint8_t { kEarlier, kAfterAHit, kFirst, kSecond, kThird, kLast };

struct Entry {
  Band* band;
  Int x, y;
  size_t type = 0;
  Int origin = kEarlier;

  [[nodiscard]] Node& node(Int dx = 0, Int dy = 0) const { return band->at(x + dx, y + dy); }
};

struct EndOfStream {};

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

using Grid = std::vector<std::vector<Int>>;

Int times(Int value, Int factor) { return ((value * factor) + 8192) >> 14; }

void unlift(const std::vector<Int*>& line) {
  const Int n = std::ssize(line);
  const auto at = [&](Int i) -> Int& {
    return *line[static_cast<size_t>(i >= n ? (2 * n) - 2 - i : std::abs(i))];
  };
  Int first = 0;
  for (const Int factor : {7266, 14466, -868, -25987}) {
    for (Int i = first; i < n && n > 1; i += 2) at(i) -= times(at(i - 1) + at(i + 1), factor);
    first = 1 - first;
  }
}

class Spiht {
 public:
  Spiht(Int width, Int height, Int components) : size_{width, height} {
    while (side(0, last_) * side(1, last_) > 1) ++last_;
    for (Int c = 0; c < components; ++c) bands_.push_back({last_, 0, c, 1, 1});
    for (Int depth = last_ - 1; depth >= 0; --depth) {
      for (Int o = 1; o <= 3; ++o) {
        const Int w = (side(0, depth) + 1 - (o % 2)) / 2;
        const Int h = (side(1, depth) + 1 - (o / 2)) / 2;
        for (Int c = 0; c < components && w * h > 0; ++c) bands_.push_back({depth, o, c, w, h});
      }
    }
  }

  void read(Decisions& in, Int planes) {
    for (Band& band : bands_) {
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

  Grid samples(Int component, Int depth) {
    const auto width = static_cast<size_t>(side(0, depth));
    const auto height = static_cast<size_t>(side(1, depth));
    Grid grid(height, std::vector<Int>(width));
    if (depth < last_) {
      const Grid low = samples(component, depth + 1);
      for (size_t i = 0; i < low.size() * low[0].size(); ++i) {
        const size_t y = i / low[0].size();
        const size_t x = i % low[0].size();
        grid[2 * y][2 * x] = times(low[y][x], width > 1 && height > 1 ? 24794 : 20155);
      }
    }
    for (const Entry& entry : lsp_) {
      const Band& band = *entry.band;
      if (band.depth != depth || band.component != component) continue;
      const Node& node = entry.node();
      const Int size =
          ((((32 * node.magnitude) + (node.magnitude == 1 ? 13 : 15)) << node.known_to) *
           step(band)) >>
          29;
      grid.at(static_cast<size_t>((2 * entry.y) + (band.orientation / 2)))
          .at(static_cast<size_t>((2 * entry.x) + (band.orientation % 2))) = node.sign * size;
    }
    std::vector<std::vector<Int*>> lines(height + width);
    for (size_t i = 0; i < width * height; ++i) {
      lines[i / width].push_back(&grid[i / width][i % width]);
      lines[height + (i % width)].push_back(&grid[i / width][i % width]);
    }
    std::ranges::for_each(lines, unlift);
    return grid;
  }

 private:
  [[nodiscard]] Int side(size_t axis, Int depth) const {
    return (size_[axis] + (Int{1} << depth) - 1) >> depth;
  }

  [[nodiscard]] Int step(const Band& band) const {
    Int step = Int{1} << 32;
    for (const size_t axis : {0U, 1U}) {
      const Int own = ((band.orientation >> axis) & 1) == 1 ? 75340 : 57007;
      for (Int d = 0; d <= band.depth && side(axis, d) > 1; ++d)
        step = (step * (d < band.depth ? 46341 : own)) >> 16;
    }
    return step;
  }

  Band* relative(const Band& band, Int up) {
    for (Band& other : bands_) {
      if (other.depth == band.depth + up && other.orientation == band.orientation &&
          other.component == band.component)
        return &other;
    }
    return nullptr;
  }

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
  static Int reached(Int sum, std::initializer_list<Int> steps) {
    return std::ranges::count_if(steps, [&](Int s) { return sum >= s; });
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

  std::array<Int, 2> size_;
  Int last_ = 0;
  Int plane_ = 0;
  bool sibling_hit_ = false;
  std::list<Band> bands_;
  std::list<Entry> lip_;
  std::list<Entry> lis_;
  std::vector<Entry> lsp_;
};

void move_to_texel_centres(Grid& grid, Int level) {
  const auto move = [&](Int& value, Int next) {
    value += ((next - value) * ((Int{1} << level) - 1)) >> (level + 1);
  };
  for (size_t y = 0; y < grid.size(); ++y) {
    for (size_t x = 0; y + 1 < grid.size() && x < grid[y].size(); ++x)
      move(grid[y][x], grid[y + 1][x]);
    for (size_t x = 0; x + 1 < grid[y].size(); ++x) move(grid[y][x], grid[y][x + 1]);
  }
}

}  // namespace
}  // namespace reference

Image reference_decode_spiht(const Bytes& file, size_t size, uint32_t level) {
  using namespace reference;
  const Container container = read_container(file);
  Reader fields(container.fields);
  const auto next = [&] { return static_cast<uint32_t>(fields.varint()); };
  const ImageShape shape{next(), next(), next(), next()};
  const bool raw = next() == 1;
  const Int planes = next();
  std::vector<Int> means;
  while (means.size() < shape.channels) means.push_back(next());
  const Data weights = fields.bytes(shape.channels >= 3 ? 9 : 0);

  Data stream;
  for (const Data& piece : container.sections)
    stream.insert(stream.end(), piece.begin(), piece.end());
  stream.resize(stream.size() - (file.size() - size));
  Decisions decisions(stream, raw);
  Spiht spiht(shape.width, shape.height, shape.channels);
  try {
    spiht.read(decisions, planes);
  } catch (const EndOfStream&) {  // NOLINT(bugprone-empty-catch): the picture is what has been read
  }

  std::vector<Grid> components;
  for (Int c = 0; c < shape.channels; ++c)
    move_to_texel_centres(components.emplace_back(spiht.samples(c, level)), level);
  Image image = Image::blank(shape.level(level));
  const Int s = 27 - Int{shape.bits};
  for (size_t i = 0; i < image.shape.sample_count(); ++i) {
    const size_t c = i % shape.channels;
    const auto value = [&](size_t k) {
      return components[k][i / shape.channels / image.shape.width]
                       [i / shape.channels % image.shape.width];
    };
    const auto part = [&](size_t k) {
      return value(k) * static_cast<int8_t>(weights[(3 * c) + k]);
    };
    const Int sum = shape.channels >= 3 && c < 3 ? part(0) + part(1) + part(2) : 128 * value(c);
    image.set_sample(i, static_cast<uint32_t>(std::clamp<Int>(
                            means[c] + ((sum + (Int{1} << (s - 1))) >> s), 0, shape.max_value())));
  }
  return image;
}

}  // namespace ptm::test
