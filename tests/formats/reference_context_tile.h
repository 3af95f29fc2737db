#pragma once
// A .ptm file's context tile, as plainly as its specification puts it.

#include <functional>
#include <utility>

#include "tests/formats/reference_range.h"

namespace ptm::test::reference {

class ContextTile {
 public:
  /// `parent` takes a block's x and y within the tile, and a channel.
  ContextTile(Reader& bytes, Int width, Int height, Int channels,
              std::function<Int(Int, Int, Int)> parent)
      : coder_(bytes), width_(width), height_(height), parent_(std::move(parent)) {
    for (Int i = 0; i < channels; ++i) read_channel(channels >= 3 && i < 2 ? 1 - i : i, i == 0);
    for (Int i = 0; i < width * height && !coded_.empty(); ++i) read_block(i % width, i / width);
  }

  Int sample(Int x, Int y, Int channel) {
    if (!values_.contains(channel)) channel = first_;
    const auto i = static_cast<size_t>(std::ranges::find(coded_, channel) - coded_.begin());
    return i < coded_.size() ? at(x, y)[i] : values_[channel][0];
  }

 private:
  using Pixel = std::array<Int, 4>;
  using Place = std::array<Int, 2>;
  struct Slot {
    uint64_t check = 0;
    Pixel value{};
    Int run = 0;

    void remember(const Pixel& next) {
      run = value == next ? std::min<Int>(run + 1, 4) : 1;
      value = next;
    }
  };
  struct Known {
    Int k;
    Pixel w, n, e, guess, mismatch, activity, low, high, centre, spread;
  };

  static Int bits(Int n, Int most) {
    return std::min<Int>(static_cast<Int>(std::bit_width(static_cast<uint64_t>(n))), most);
  }
  static Int bit(bool yes) { return yes ? 1 : 0; }
  static Int sign(Int n) { return bit(n < 0) + (2 * bit(n > 0)); }
  static uint64_t number(const Pixel& p) {
    return static_cast<uint64_t>(p[0] | (p[1] << 16) | (p[2] << 32) | (p[3] << 48));
  }
  static uint64_t hash(std::initializer_list<uint64_t> keys) {
    uint64_t sum = 0;
    for (const uint64_t key : keys) sum = (sum + key) * 0x9E3779B97F4A7C15;
    return sum;
  }
  [[nodiscard]] uint64_t slot_of(uint64_t hashed) const {
    return hashed >> (62 - bits(width_ * height_, 13));
  }
  Slot& recall(std::map<uint64_t, Slot>& table, uint64_t hashed) const {
    Slot& slot = table[slot_of(hashed)];
    if (std::exchange(slot.check, (hashed >> 32) & 0xFFFF) != ((hashed >> 32) & 0xFFFF))
      slot.run = 0;
    return slot;
  }

  Pixel mean(Int x, Int y) {
    Pixel pixel{};
    for (size_t i = 0; i < coded_.size(); ++i) pixel[i] = parent_(x, y, coded_[i]);
    return pixel;
  }
  Pixel at(Int x, Int y) {
    return x < 0 || y < 0 || x >= 2 * width_ ? mean(x >> 1, y >> 1) : pixels_.at({x, y});
  }
  std::array<Pixel, 4> block(Int x, Int y) {
    return {at(2 * x, 2 * y), at((2 * x) + 1, 2 * y), at(2 * x, (2 * y) + 1),
            at((2 * x) + 1, (2 * y) + 1)};
  }
  Pixel guess_at(Int x, Int y) {
    Pixel guess{};
    const Pixel w = at(x - 1, y);
    const Pixel n = at(x, y - 1);
    const Pixel nw = at(x - 1, y - 1);
    for (size_t i = 0; i < 4; ++i) {
      std::array three = {w[i], n[i], w[i] + n[i] - nw[i]};
      std::ranges::sort(three);
      guess[i] = three[1];
    }
    return guess;
  }

  void read_channel(Int channel, bool is_first) {
    if (is_first) first_ = channel;
    if (!is_first && coder_.flag("copy")) return;
    for (Int value = 0, h = 0; value < 256; ++value) {
      h = ((2 * h) + bit(coder_.flag("has", {h}))) % 4;
      if (h % 2 == 1) values_[channel].push_back(value);
    }
    if (values_.at(channel).size() > 1) coded_.push_back(channel);
  }

  bool offer_block(Int kind, Int x, Int y, const Place& place,
                   std::vector<std::array<Pixel, 4>>& refused) {
    const auto [ox, oy] = place;
    if (ox < 0 || ox >= width_ || mean(ox, oy) != mean(x, y)) return false;
    const std::array<Pixel, 4> other = block(ox, oy);
    if (std::ranges::count(refused, other) > 0) return false;
    Int p = 0;
    Int q = 0;
    for (const auto [dx, dy] : {Place{1, 0}, {-1, 1}, {0, 1}, {1, 1}})
      p += bit(mean(x + dx, y + dy) == mean(ox + dx, oy + dy));
    for (const auto [dx, dy] : {Place{-1, 0}, {-1, 1}, {0, -1}, {1, -1}})
      q += bit(at((2 * x) + dx, (2 * y) + dy) == at((2 * ox) + dx, (2 * oy) + dy));
    const Int r = repeated_[{x - 1, y}] + repeated_[{x, y - 1}];
    refused.push_back(other);
    if (!coder_.flag("repeats", {kind, bit(std::ranges::count(other, other[0]) == 4), r, p, q}))
      return false;
    for (Int k = 0; k < 4; ++k)
      pixels_[{(2 * x) + (k % 2), (2 * y) + (k / 2)}] = other[static_cast<size_t>(k)];
    offset_ = {x - ox, y - oy};
    repeated_[{x, y}] = 1;
    return true;
  }

  void read_block(Int x, Int y) {
    std::vector<std::array<Pixel, 4>> refused;
    if (offer_block(0, x, y, {x - offset_[0], y - offset_[1]}, refused)) return;
    const auto p = [&](Int dx, Int dy) { return number(mean(x + dx, y + dy)); };
    const auto take = [&](Int table, uint64_t hashed) {
      return std::exchange(
          places_.try_emplace({table, slot_of(hashed)}, Place{-1, -1}).first->second, {x, y});
    };
    const Place second = take(1, hash({p(0, 0), p(-1, 0), p(1, 0), p(0, -1), p(0, 1)}));
    const Place third = take(2, hash({p(0, 0)}));
    if (offer_block(1, x, y, second, refused) || offer_block(2, x, y, third, refused)) return;
    for (Int k = 0; k < 4; ++k) read_pixel(k, (2 * x) + (k % 2), (2 * y) + (k / 2));
  }

  Known know(Int k, Int x, Int y) {
    Known all{k, at(x - 1, y), at(x, y - 1), at(k == 3 ? x : x + 1, y - 1), guess_at(x, y)};
    for (Int j = k; j < 4; ++j) {
      const Place place = {(x & ~1) + (j % 2), (y & ~1) + (j / 2)};
      pixels_[place] = guess_at(place[0], place[1]);
    }
    const std::array<Pixel, 4> so_far = block(x / 2, y / 2);
    const Pixel nw = at(x - 1, y - 1);
    for (size_t i = 0; i < 4; ++i) {
      Int left = 4 * mean(x / 2, y / 2)[i];
      Int off = left;
      for (Int j = 0; j < 4; ++j) {
        off -= so_far[static_cast<size_t>(j)][i];
        if (j < k) left = off;
      }
      all.mismatch[i] = off - std::clamp<Int>(off, -1, 2);
      all.activity[i] =
          std::abs(all.w[i] - nw[i]) + std::abs(all.n[i] - nw[i]) + std::abs(all.n[i] - all.e[i]);
      all.low[i] = std::max<Int>(left - 2 - (255 * (3 - k)), 0);
      all.high[i] = std::min<Int>(left + 1, 255);
      all.centre[i] = all.guess[i] +
                      (((all.mismatch[i] * Pixel{5, 10, 16, 0}[static_cast<size_t>(k)]) + 16) >> 5);
      all.spread[i] = (3 * std::abs(all.mismatch[i])) + (2 * all.activity[i]) +
                      (8 * (errors_[{x - 1, y}][i] + errors_[{x, y - 1}][i]));
    }
    return all;
  }

  void read_pixel(Int k, Int x, Int y) {
    const Known known = know(k, x, y);
    Slot& slot = recall(usual_, hash({number(known.w), number(known.n), number(at(x - 1, y - 1))}));
    const Pixel usual = slot.run > 0 ? slot.value : known.guess;
    bool is_asked = slot.run > 0 || coded_.size() > 1;
    Int mismatch = 0;
    for (size_t i = 0; i < 4; ++i) {
      is_asked = is_asked && usual[i] >= known.low[i] && usual[i] <= known.high[i];
      mismatch = std::max(mismatch, std::abs(known.mismatch[i]));
    }
    const bool is_usual =
        is_asked && coder_.flag("usual", {k, slot.run, bit(usual == known.guess), bits(mismatch, 4),
                                          recent_, bits(std::ranges::max(known.activity), 2)});
    recent_ = ((2 * recent_) + bit(is_usual)) % 4;
    Pixel& pixel = pixels_[{x, y}] = is_usual ? usual : Pixel{};
    history_ = 0;
    for (size_t i = 0; i < coded_.size() && !is_usual; ++i) {
      std::vector<Int> options = values_[coded_[i]];
      std::erase_if(options, [&](Int value) {
        Pixel whole = pixel;
        whole[i] = value;
        return value < known.low[i] || value > known.high[i] ||
               (is_asked && i + 1 == coded_.size() && whole == usual);
      });
      errors_[{x, y}][i] = read_sample(known, i, options, pixel);
    }
    slot.remember(pixel);
  }

  /// Returns its error.
  Int read_sample(const Known& known, size_t i, std::vector<Int> options, Pixel& pixel) {
    const Int e = i > 0 ? pixel[0] - known.centre[0] : 0;
    const Int f = i > 0 ? pixel[0] - known.guess[0] : 0;
    const Int c =
        std::clamp(known.centre[i] + (bit(leanings_[i] > 0) * e), known.low[i], known.high[i]);
    const Int g = std::clamp<Int>(known.guess[i] + (bit(leanings_[i] > 0) * f), 0, 255);
    const Int s = (known.spread[i] + (8 * std::abs(e))) >> 3;
    const Int scale =
        s < 4 ? s : std::min<Int>((2 * bits(s, 8)) - 2 + ((s >> (bits(s, 8) - 2)) & 1), 13);
    const auto offer = [&](Int value, const char* name, const std::vector<Int>& indices) {
      if (options.size() < 2 || std::ranges::count(options, value) == 0) return;
      const bool is_it = coder_.flag(name, indices);
      std::erase_if(options, [&](Int option) { return (option == value) != is_it; });
    };
    Slot none;
    Slot& slot = i > 0 ? recall(follows_, hash({(4 * number(pixel)) + i})) : none;
    if (const Int v = slot.value[0]; slot.run > 0) {
      offer(v, "follows",
            {static_cast<Int>(i), slot.run, v == g ? 2 : bit(v == c),
             std::clamp<Int>(bits(std::abs(v - c), 8) + 3 - (scale / 2), 0, 5), bit(known.k == 3)});
    }
    offer(g, "guessed",
          {known.k, history_, bits(std::abs(known.mismatch[i]), 5), scale / 2,
           g == c ? 3 : bit(g == known.w[i]) + bit(g == known.n[i])});
    const std::vector<Int>& values = values_[coded_[i]];
    const Int nearest =
        std::ranges::min(values, {}, [&](Int value) { return std::abs(value - c); });
    const Int middle = std::max(nearest, *std::ranges::lower_bound(values, known.low[i]));
    const Int last = std::ssize(options) - 1;
    Int m = std::min<Int>(std::ranges::lower_bound(options, middle) - options.begin(), last);
    if (last > 0 && !coder_.flag("zero", {bit(i > 0), scale, known.k, history_,
                                          std::ranges::count(options, middle)})) {
      const bool up =
          m == 0 || (m < last && coder_.flag("up", {known.k, sign(known.mismatch[i]), sign(g - c),
                                                    sign(e), sign(known.e[i] - c)}));
      Int j = 0;
      while ((2 << j) <= (up ? last - m : m) && coder_.flag("longer", {bit(i > 0), scale, j})) ++j;
      m += (up ? 1 : -1) * ((1 << j) + (j > 0 ? coder_.plain(j) : 0));
    }
    const Int value = pixel[i] = options.at(static_cast<size_t>(m));
    slot.remember({value});
    const Int x = value - known.centre[i];
    if (i > 0)
      leanings_[i] += (16 * (std::min<Int>(std::abs(x), 16) - std::min<Int>(std::abs(x - e), 16))) -
                      (leanings_[i] >> 5);
    history_ = value == g && history_ < 2 ? 1 : 2;
    return std::min(std::abs(value - c), std::abs(value - g));
  }

  RangeDecoder coder_;
  Int width_;
  Int height_;
  std::function<Int(Int, Int, Int)> parent_;
  Int first_ = 0;
  std::map<Int, std::vector<Int>> values_;
  std::vector<Int> coded_;
  std::map<Place, Pixel> pixels_;
  std::map<Place, Pixel> errors_;
  std::map<Place, Int> repeated_;
  std::map<std::pair<Int, uint64_t>, Place> places_;
  std::map<uint64_t, Slot> usual_;
  std::map<uint64_t, Slot> follows_;
  Place offset_ = {1, 0};
  Int recent_ = 0;
  Int history_ = 0;
  Pixel leanings_{};
};

}  // namespace ptm::test::reference
