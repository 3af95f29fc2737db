#include "tests/formats/reference_pmesh.h"

#include <list>

#include "tests/formats/reference_records.h"

namespace ptm::test::reference {
namespace splits {
namespace {

/// A position, an offset or a value.
struct Vec : std::array<Int, 4> {
  Int& operator[](Int i) { return at(static_cast<size_t>(i)); }
  Int operator[](Int i) const { return at(static_cast<size_t>(i)); }
};

template <class Function>
Vec each(const Function& component) {
  return {{component(0), component(1), component(2), component(3)}};
}
Vec operator+(const Vec& a, const Vec& b) {
  return each([&](Int i) { return a[i] + b[i]; });
}
Vec operator*(Int factor, const Vec& a) {
  return each([&](Int i) { return factor * a[i]; });
}
Vec operator-(const Vec& a, const Vec& b) { return a + (-1 * b); }
Vec operator>>(const Vec& a, Int shift) {
  return each([&](Int i) { return a[i] >> shift; });
}
Vec sizes(const Vec& a) {
  return each([&](Int i) { return std::abs(a[i]); });
}
Int dot(const Vec& a, const Vec& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), Int{0});
}
Int sum_of_sizes(const Vec& a) { return dot(sizes(a), {{1, 1, 1, 1}}); }
Int largest_size(const Row<Vec>& points) {
  Int largest = 0;
  for (const Vec& point : points) largest = std::max(largest, std::ranges::max(sizes(point)));
  return largest;
}

using reference::rounded;
Vec rounded(const Vec& a, Int k) {
  return each([&](Int i) { return rounded(a[i], k); });
}
Int fraction(Int a, Int b) { return b <= 0 ? 0 : std::clamp<Int>(4096 * a / b, -16384, 16384); }
Vec twice(const Vec& sum, Int n) { return n == 0 ? Vec{} : ((65536 / n) * sum) >> 15; }
Int kept(Int component) { return std::clamp<Int>(component, -(1 << 28), 1 << 28); }

enum Channel : uint8_t { kNormal, kUv0, kUv1, kColour, kTangent, kRecord };
constexpr std::array kChannels = {kNormal, kUv0, kUv1, kColour, kTangent, kRecord};

struct Corner {
  Int vertex = 0;
  Int group = 0;
  std::array<Vec, kChannels.size()> values{};  ///< A record's is its number among the Records.
};

struct Vertex {
  Vec position{};
  Row<Int> list;  ///< Ends with the last corner.
};

struct Blade {
  Int corner, from_corner, to_corner;
  Int from, to;
  bool moves = false;
  Vec old{};  ///< In the channel being read.
};

struct Wing {
  Int tip;
  bool opens;
  Int before, after;
  Int at_child = 0, at_parent = 0, at_tip = 0;  ///< Its corners.

  [[nodiscard]] Int beside() const { return opens ? after : before; }
  [[nodiscard]] Int across() const { return opens ? before : after; }
};

struct Split {
  Int parent = 0, child = 0;
  Row<Blade> blades;
  Row<Wing> wings;
  Int longest = 0;
  bool plain = false;
  Int first = 0, run = 0;

  [[nodiscard]] Int n() const { return blades.count(); }
  [[nodiscard]] const Blade& blade(Int i) const { return blades[((i % n()) + n()) % n()]; }
  [[nodiscard]] bool adjoins(Int i) const { return blade(i).from == blade(i - 1).to; }
  [[nodiscard]] bool closed() const {
    for (Int i = 0; i < n(); ++i) {
      if (!adjoins(i)) return false;
    }
    return true;
  }
  [[nodiscard]] Wing in_gap(Int i) const { return {blade(i).from, blade(i).moves, i - 1, i}; }
};

/// What a value is coded from.
struct Guess {
  Vec value;
  Int grade = 0;
  std::string kind = "patch";
  Neighbours neighbours{value[0], value[0], value[0]};  ///< For a record.
};

struct Blend {
  Int s, t, overshoot;
};

class Stream {
 public:
  Stream(const MeshLayout& layout, Reader& bytes) : layout_(layout), in_(bytes) {}

  void read(Int steps) {
    std::list<Int> order;
    while (steps > 0) {
      const Int corners_before = corners_.count();
      auto turn = order.begin();
      for (; steps > 0 && in_.flag("patch"); --steps) {
        Int vertex = vertices_.count();
        read_patch();
        while (vertex < vertices_.count()) order.push_front(vertex++);
      }
      while (steps > 0 && turn != order.end()) {
        const Int vertex = *turn++;
        if (!in_.flag("split", {at_most(vertices_[vertex].list.count(), 10)})) continue;
        order.insert(turn, vertices_.count());
        read_split(vertex);
        --steps;
      }
      require(steps == 0 || corners_.count() > corners_before);
    }
  }

  [[nodiscard]] SplitMesh mesh() const {
    SplitMesh mesh{vertices_.count(), std::vector<MeshTriangle>(corners_.size() / 3)};
    for (size_t i = 0; i < corners_.size(); ++i) {
      const auto& [vertex, group, values] = corners_.at(i);
      const Vec& p = vertices_[vertex].position;
      mesh.triangles[i / 3].group = group;
      mesh.triangles[i / 3].corners[i % 3] = {
          {p[0], p[1], p[2]}, {values[0], values[1], values[2], values[3], values[kTangent]}};
      mesh.vertex_of.push_back(vertex);
      const Record& record = records_[values[kRecord][0]];
      require(!layout_.groups[group][kRecord] || record.part == layout_.part_of_group[group]);
      mesh.record_of.push_back(record.fields);
    }
    return mesh;
  }

 private:
  Int lone_error(const Name& coder) {
    Int surprise = 2;
    return in_.error(coder, 0, surprise);
  }

  // Rounds

  Int read_group(Int a, Int b) {
    if (std::ssize(layout_.groups) == 1) return 0;
    if (in_.flag("same", {a != b})) return a;
    if (a != b && in_.flag("same", {2})) return b;
    const Int group = a + lone_error({"groups", {}});
    require(group >= 0 && group < std::ssize(layout_.groups));
    return group;
  }

  Int add_vertex(const Vec& position) {
    for (Int i = 0; i < 3; ++i) require(position[i] >= 0 && position[i] <= Vec{layout_.extent}[i]);
    vertices_.push_back({position, {}});
    return vertices_.count() - 1;
  }

  /// Returns its first corner.
  Int add_triangle(const Row<Int>& vertices, Int group) {
    for (Int i = 0; i < 3; ++i) {
      require(vertices[i] != vertices[(i + 1) % 3]);
      corners_.push_back({vertices[i], group});
    }
    return corners_.count() - 3;
  }

  Row<Int>& list_of(Int corner) { return vertices_[corners_[corner].vertex].list; }
  void append(Int corner) { list_of(corner).push_back(corner); }
  void put_after(Int corner, Int other) {
    Row<Int>& list = list_of(other);
    const auto next = std::ranges::find(list, other) + 1;
    list.insert(next == list.end() ? list.begin() : next, corner);
  }

  // Patches

  void read_patch() {
    for (Int count = 1;; ++count) {
      const Int vertices_before = vertices_.count();
      Row<Int> vertices;
      for (Int i = 0; i < 3; ++i) {
        if (in_.flag("new", {count == 1 ? 3 : i})) {
          Vec position = vertices_.empty() ? Vec{} : vertices_[anchor_].position;
          for (Int axis = 0, surprise = 2; axis < 3; ++axis)
            position[axis] += in_.error({"patch position", {count == 1 && i == 0}}, 0, surprise);
          anchor_ = add_vertex(position);
        } else {
          anchor_ += lone_error({"reference", {i}});
          require(anchor_ >= 0 && anchor_ < vertices_.count());
        }
        vertices.push_back(anchor_);
      }
      const Int before = corners_.empty() ? 0 : corners_.back().group;
      const Int first = add_triangle(vertices, read_group(before, before));
      for (Int i = 0; i < 3; ++i) append(first + i);
      for (const Channel channel : kChannels) {
        channel_ = channel;
        for (Int i = 0; i < 3 && has(first); ++i) read_patch_value(first + i);
      }
      if (count == 64 || !in_.flag("goes on", {vertices_.count() - vertices_before})) return;
    }
  }

  // Splits

  void read_split(Int parent) {
    Split split = star_of(parent);
    read_cut(split);
    split.child = add_vertex(vertices_[parent].position + read_offset(split));
    add_wings(split);
    change_lists(split);
    for (const Channel channel : kChannels) {
      channel_ = channel;
      for (Blade& blade : split.blades) blade.old = value(blade.corner);
      if (!read_smooth_values(split)) read_other_values(split);
    }
  }

  [[nodiscard]] Vec offset(const Split& split, Int vertex) const {
    return vertices_[vertex].position - vertices_[split.parent].position;
  }

  Split star_of(Int parent) {
    Split split;
    split.parent = parent;
    Row<Blade>& blades = split.blades;
    for (const Int corner : vertices_[parent].list) {
      const Int from = corner - (corner % 3) + ((corner + 1) % 3);
      const Int to = corner - (corner % 3) + ((corner + 2) % 3);
      blades.push_back({corner, from, to, corners_[from].vertex, corners_[to].vertex});
    }
    require(split.n() >= 1 && split.n() <= 64);
    if (!split.closed()) {
      for (auto place = blades.begin() + 1; place != blades.end(); ++place) {
        auto next = std::ranges::find(place, blades.end(), (place - 1)->to, &Blade::from);
        if (next == blades.end()) {
          next = std::find_if(place, blades.end(), [&](const Blade& blade) {
            return std::ranges::count(place, blades.end(), blade.from, &Blade::to) == 0;
          });
        }
        if (next != blades.end()) std::iter_swap(place, next);
      }
      vertices_[parent].list.clear();
      for (const Blade& blade : blades) append(blade.corner);
    }
    for (Int i = 0; i < split.n(); ++i) {
      const Vec own = offset(split, blades[i].from);
      const Vec best = offset(split, blades[split.longest].from);
      if (dot(own, own) >= dot(best, best)) split.longest = i;
    }
    return split;
  }

  void read_cut(Split& split) {
    const Int n = split.n();
    std::vector<Int> weights(16);
    std::fill_n(weights.begin(), at_most(n, 16), 1);
    const Int back = split.closed() && n < 16 ? in_.symbol({"start", {n}}, weights) : 15;
    split.plain = back != 15;
    if (split.plain) {
      split.run = in_.symbol({"run", {n, at_most(back, 5)}}, weights);
      require(back < n && split.run >= 1 && split.run < n);
      split.first = (split.longest - back + n) % n;
      for (Int i = 0; i < split.run; ++i) split.blades[(split.first + i) % n].moves = true;
      split.wings = {split.in_gap(split.first), split.in_gap(split.first + split.run)};
      return;
    }
    const auto differs = [&](Int i) { return split.blade(i).moves != split.blade(i - 1).moves; };
    for (Int i = 0, changes = 0; i < n; ++i) {
      const Int state = i == 0 || !split.adjoins(i)
                            ? 6
                            : (2 * at_most(changes, 2)) + Int{split.blade(i - 1).moves};
      const Int where = i > split.longest ? 3 : at_most(split.longest - i, 2);
      split.blades[i].moves = in_.flag("moves", {state, where});
      if (i > 0 && differs(i)) ++changes;
    }
    for (Int i = 0; i < n; ++i) {
      if (split.adjoins(i) && differs(i) && in_.flag("fills"))
        split.wings.push_back(split.in_gap(i));
    }
    while (in_.flag("more", {at_most(split.wings.count(), 2)})) {
      split.wings.push_back(read_wing(split));
      require(split.wings.count() <= 64);
    }
  }

  Wing read_wing(const Split& split) {
    for (Int i = 0; i < split.n(); ++i) {
      const bool adjoins = split.adjoins(i);
      const Int c =
          (adjoins ? 0 : 4) + (split.blade(i - 1).moves ? 2 : 0) + Int{split.blade(i).moves};
      for (Int k = 0; k < (adjoins ? 2 : 4); ++k) {
        if (!in_.flag("wing", {c, k})) continue;
        if (k < 2) return {split.blade(i).from, k == 0, adjoins ? i - 1 : i, i};
        return {split.blade(i - 1).to, k == 2, i - 1, i - 1};
      }
    }
    const Int tip = in_.plain(len(vertices_.count()));
    require(tip < vertices_.count() && tip != split.parent);
    return {tip, in_.plain(1) == 1, split.n() - 1, split.n() - 1};
  }

  /// The cloud, and its shift.
  [[nodiscard]] std::pair<Row<Vec>, Int> cloud_of(const Split& split) const {
    Row<Vec> cloud(1);
    Row<Vec> measured;
    const auto consider = [&](Int vertex, bool in_cloud) {
      measured.push_back(offset(split, vertex));
      if (in_cloud) cloud.push_back(measured.back());
    };
    if (split.plain) {
      for (Int i = 0; i <= split.run; ++i) consider(split.blade(split.first + i).from, true);
      measured = {offset(split, split.blade(split.longest).from)};
    } else {
      for (Int i = 0; i < split.n(); ++i) {
        const Blade& blade = split.blade(i);
        consider(blade.from, blade.moves || (split.adjoins(i) && split.blade(i - 1).moves));
        consider(blade.to, blade.moves && !split.adjoins(i + 1));
      }
      for (const Wing& wing : split.wings)
        consider(wing.tip, !split.blade(wing.before).moves && !split.blade(wing.after).moves);
    }
    const Int shift = at_least(len(largest_size(measured)) - 12, 0);
    for (Vec& point : cloud) point = point >> shift;
    return {cloud, shift};
  }

  /// `along` and `across`, relative to the parent.
  [[nodiscard]] std::pair<Vec, Vec> guesses(const Split& split, const Vec& centre) const {
    Vec tips{};
    for (const Wing& wing : split.wings) tips = tips + offset(split, wing.tip);
    if (!split.plain) {
      const Vec both = rounded((32 * centre) - (12 * twice(tips, split.wings.count())), 6);
      return {both, both};
    }
    const auto staying = [&](Int i) {
      return offset(split, split.blade(split.first + split.run + i).from);
    };
    const Int k = split.n() - split.run;
    const Vec behind = k < 2 ? Vec{} : staying(k / 2) + staying((k + 1) / 2);
    return {rounded((30 * centre) - (6 * tips) - (2 * behind), 6),
            rounded((23 * centre) - (10 * tips) - (4 * behind), 6)};
  }

  /// The child's position, relative to the parent.
  Vec read_offset(const Split& split) {
    const auto [cloud, shift] = cloud_of(split);
    const Int n = cloud.count();
    const Vec sum = std::accumulate(cloud.begin(), cloud.end(), Vec{});
    const auto [along, across] = guesses(split, twice((Int{1} << shift) * sum, n));

    Row<Vec> cov;
    for (Int i = 0; i < 3; ++i) {
      cov.push_back(-sum[i] * sum);
      for (const Vec& point : cloud) cov[i] = cov[i] + (n * point[i] * point);
    }
    Int a = 0;
    for (Int i = 1; i < 3; ++i) a = cov[i][i] > cov[a][a] ? i : a;
    Int b = (a + 1) % 3;
    Int c = (a + 2) % 3;
    Vec slope{};
    Vec left{};
    for (const Int i : {b, c}) {
      slope[i] = 4096 * cov[a][i] / (cov[a][a] + 1);
      left[i] = cov[i][i] - ((slope[i] * cov[a][i]) >> 12);
    }
    const Int shared = cov[b][c] - ((slope[b] * cov[a][c]) >> 12);
    if (left[c] > left[b]) std::swap(b, c);
    const Int last = fraction(shared, left[b]);

    Int surprise = 2;
    const auto next = [&](Int coder, Int factor, Int spread) {
      const Int grade = at_least(len(at_least(spread, 1)) + (2 * shift) - len(n * n), 0);
      return in_.error({"position", {split.plain, coder}}, factor * grade, surprise);
    };
    Vec p{};
    p[a] = along[a] + next(0, 4, cov[a][a]);
    p[b] = along[b] + rounded((p[a] - along[a]) * slope[b], 12) + next(1, 3, left[b]);
    const Int u = p[a] - across[a];
    const Int v = p[b] - across[b] - rounded(u * slope[b], 12);
    p[c] = across[c] + rounded((u * slope[c]) + (v * last), 12) +
           next(2, 1, left[c] - ((last * shared) >> 12));
    return p;
  }

  void add_wings(Split& split) {
    for (Wing& wing : split.wings) {
      const Int group = read_group(corners_[split.blade(wing.beside()).corner].group,
                                   corners_[split.blade(wing.across()).corner].group);
      wing.at_child = add_triangle(wing.opens ? Row<Int>{split.child, split.parent, wing.tip}
                                              : Row<Int>{split.child, wing.tip, split.parent},
                                   group);
      wing.at_parent = wing.at_child + (wing.opens ? 1 : 2);
      wing.at_tip = wing.at_child + (wing.opens ? 2 : 1);
    }
  }

  void change_lists(const Split& split) {
    vertices_[split.parent].list.clear();
    for (Int i = 0; i < split.n(); ++i) {
      const Blade& blade = split.blade(split.first + i);
      if (blade.moves) corners_[blade.corner].vertex = split.child;
      append(blade.corner);
    }
    for (Int i = 0; i < split.wings.count(); ++i) {
      const Wing& wing = split.wings[i];
      append(split.wings[split.plain ? 1 - i : i].at_child);
      append(wing.at_parent);
      const Blade& after = split.blade(wing.after);
      if (wing.tip == after.from) {
        put_after(wing.at_tip, after.from_corner);
      } else {
        append(wing.at_tip);
      }
    }
  }

  // Values

  [[nodiscard]] bool has(Int corner) const {
    return layout_.groups[corners_[corner].group][channel_];
  }
  Vec& value(Int corner) { return corners_[corner].values[channel_]; }
  Vec value_at(const Blade& blade, Int tip) {
    return value(blade.from == tip ? blade.from_corner : blade.to_corner);
  }

  /// L, for a normal or a tangent.
  [[nodiscard]] Int length() const {
    return channel_ == kTangent ? at_least(layout_.normal_length >> 2, 1) : layout_.normal_length;
  }
  [[nodiscard]] bool is_direction() const { return channel_ == kNormal || channel_ == kTangent; }

  Vec choose(Int corner, const std::string& role, const Row<Vec>& options, const Guess& guess) {
    Row<Vec> few;
    for (const Vec& option : options) {
      if (few.count() < 6 && std::ranges::count(few, option) == 0) few.push_back(option);
    }
    for (Int i = 0; i < few.count(); ++i) {
      if (in_.flag("role " + role, {channel_, at_most(i, 2), at_most(few.count() - i - 1, 2)}))
        return few[i];
    }
    return coded(corner, guess);
  }

  Vec coded(Int corner, const Guess& guess) {
    if (channel_ == kRecord) {
      const Int part = layout_.part_of_group[corners_[corner].group];
      return {{records_.read(in_, part, layout_.records[part], guess.neighbours)}};
    }
    const Vec& g = guess.value;
    Int surprise = guess.grade == 0 ? 0 : 2;
    const auto component = [&](Int coder, Int expectation) {
      const Int sum =
          kept(expectation) + in_.error({guess.kind, {channel_, coder}}, 2 * guess.grade, surprise);
      require(sum == kept(sum));
      return sum;
    };
    Vec result{};
    if (!is_direction()) {
      for (Int i = 0; i < (channel_ == kColour ? 4 : 2); ++i) {
        const bool raised = channel_ == kColour && (i == 1 || i == 2);
        result[i] = component(i, g[i] + (raised ? result[i - 1] - g[i - 1] : 0));
      }
      return result;
    }
    Int largest = 0;
    for (Int i = 1; i < 3; ++i) largest = std::abs(g[i]) > std::abs(g[largest]) ? i : largest;
    for (Int i = 0; i < 2; ++i)
      result[(largest + 1 + i) % 3] = component(i, g[(largest + 1 + i) % 3]);
    const Int size = length() - sum_of_sizes(result);
    require(size >= 0);
    result[largest] =
        (g[largest] < 0) != in_.flag("turned " + guess.kind, {channel_}) ? -size : size;
    if (channel_ == kTangent) result[3] = g[3] ^ Int { in_.flag("mirrored " + guess.kind) };
    return result;
  }

  void read_patch_value(Int corner) {
    const Row<Int>& list = list_of(corner);  // Which it ends.
    Row<Vec> options;
    for (Int i = 0; i < at_most(list.count() - 1, 8); ++i) {
      if (has(list[i])) options.push_back(value(list[i]));
    }
    Vec& latest = latest_[channel_];
    options.push_back(latest);
    latest = value(corner) =
        choose(corner, options.count() > 1 ? "later" : "first", options, {latest});
  }

  [[nodiscard]] Blend blend_of(const Split& split, const Blade& blade) const {
    const Row<Vec> points = {offset(split, blade.from), offset(split, blade.to),
                             offset(split, split.child)};
    const Int shift = at_least(len(largest_size(points)) - 11, 0);
    const Vec a = points[0] >> shift;
    const Vec b = points[1] >> shift;
    const Vec p = points[2] >> shift;
    const Int whole = (dot(a, a) * dot(b, b)) - (dot(a, b) * dot(a, b));
    const Int s = fraction((dot(p, a) * dot(b, b)) - (dot(p, b) * dot(a, b)), whole);
    const Int t = fraction((dot(p, b) * dot(a, a)) - (dot(p, a) * dot(a, b)), whole);
    return {s, t, std::max({-s, -t, s + t - 4096})};
  }

  Guess guess_from(const Split& split, const Blade& start, const std::string& kind) {
    const Blade* taken = &start;
    Blend blend = blend_of(split, start);
    for (Int i = 0; start.moves && i < split.n() && blend.overshoot > 0; ++i) {
      const Blade& other = split.blade(split.first + i);
      if (!other.moves || !has(other.corner) || other.old != start.old) continue;
      if (blend_of(split, other).overshoot >= blend.overshoot) continue;
      taken = &other;
      blend = blend_of(split, other);
    }
    const Vec a = value(taken->from_corner) - start.old;
    const Vec b = value(taken->to_corner) - start.old;
    const Vec blended = start.old + rounded((blend.s * a) + (blend.t * b), 12);
    Vec g = each([&](Int i) { return kept(blended[i]); });
    if (is_direction()) {
      g[3] = 0;
      g = rounded(((length() << 24) / at_least(sum_of_sizes(g), 1)) * g, 24);
      g[3] = start.old[3];
    }
    const Int spread = (sum_of_sizes(a) + sum_of_sizes(b)) / 4;
    return {
        g,
        len(spread * spread),
        kind,
        {start.old[0], value(taken->from_corner)[0], value(taken->to_corner)[0], blend.s, blend.t}};
  }

  bool read_smooth_values(const Split& split) {
    const Vec old = split.blade(0).old;
    const auto even = [&](const Blade& blade) { return has(blade.corner) && blade.old == old; };
    if (split.wings.empty() || !std::ranges::all_of(split.blades, even) ||
        !std::ranges::all_of(split.wings, [&](const Wing& wing) { return has(wing.at_tip); }) ||
        !in_.flag("smooth", {channel_}))
      return false;
    for (const Wing& wing : split.wings) {
      value(wing.at_parent) = old;
      value(wing.at_tip) = value_at(split.blade(wing.beside()), wing.tip);
    }
    const Wing& first = split.wings[0];
    const Vec at_child =
        coded(first.at_child, guess_from(split, split.blade(first.beside()), "smooth"));
    for (const Int corner : vertices_[split.child].list) value(corner) = at_child;
    return true;
  }

  /// Reads a wing's values at its tip and the parent. Returns the blade alike, if there is one.
  const Blade* read_wing_values(const Split& split, const Wing& wing, Row<Vec>& earlier) {
    const auto has_tip = [&](const Blade& blade) {
      return has(blade.corner) && (blade.from == wing.tip || blade.to == wing.tip);
    };
    Row<Vec> options;
    const Blade& beside = split.blade(wing.beside());
    if (has(beside.corner)) options.push_back(value_at(beside, wing.tip));
    for (const Blade& blade : split.blades) {
      if (has_tip(blade)) options.push_back(value_at(blade, wing.tip));
    }
    const Vec at_tip =
        choose(wing.at_tip, "tip", options, {options.empty() ? latest_[channel_] : options[0]});
    value(wing.at_tip) = at_tip;

    const Blade* alike = nullptr;
    for (const Blade& blade : split.blades) {
      if (!has_tip(blade) || value_at(blade, wing.tip) != at_tip) continue;
      if (alike == nullptr || (blade.moves && !alike->moves)) alike = &blade;
    }

    options.clear();
    if (alike != nullptr) options.push_back(alike->old);
    for (const Blade& blade : split.blades) {
      if (has(blade.corner)) options.push_back(blade.old);
    }
    options.insert(options.end(), earlier.begin(), earlier.end());
    options.push_back(at_tip);
    earlier.push_back(value(wing.at_parent) = choose(wing.at_parent, "parent", options, {at_tip}));
    return alike;
  }

  void read_other_values(const Split& split) {
    struct AtChild {
      Int corner;
      Vec at_parent;
      const Blade* blade;
      std::string role;
    };
    Row<AtChild> all;
    for (const Blade& blade : split.blades) {
      if (blade.moves && has(blade.corner))
        all.push_back({blade.corner, blade.old, &blade, "blade"});
    }
    Row<Vec> at_parent;
    for (const Wing& wing : split.wings) {
      if (!has(wing.at_tip)) continue;
      const Blade* alike = read_wing_values(split, wing, at_parent);
      all.push_back({wing.at_child, at_parent.back(), alike, "wing"});
    }
    for (Int i = 0; i < all.count(); ++i) {
      const auto& [corner, v, blade, role] = all[i];
      Row<Vec> options;
      for (Int j = i - 1; j >= 0; --j) {
        if (all[j].at_parent == v) options.push_back(value(all[j].corner));
      }
      const bool matched = !options.empty();
      options.push_back(v);
      for (Int j = 0; j < i; ++j) options.push_back(value(all[j].corner));
      Guess guess = blade != nullptr ? guess_from(split, *blade, "seam") : Guess{v};
      if (blade != nullptr && i > 0) guess.neighbours.sibling = value(all[i - 1].corner)[0];
      value(corner) = choose(corner, matched ? role : "unmatched", options, guess);
    }
  }

  const MeshLayout& layout_;
  ErrorDecoder in_;
  Records records_;
  Row<Vertex> vertices_;
  Row<Corner> corners_;  ///< Three for each triangle.
  Int anchor_ = 0;
  Channel channel_ = kNormal;  ///< Whose values are being read.
  std::array<Vec, kChannels.size()> latest_{};
};

}  // namespace
}  // namespace splits

SplitMesh decode_splits(const MeshLayout& layout, Reader bytes, Int steps) {
  splits::Stream stream(layout, bytes);
  stream.read(steps);
  return stream.mesh();
}

}  // namespace ptm::test::reference
