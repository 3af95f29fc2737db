#pragma once
// The four pixels of a block that repeats no other.

#include <optional>

#include "formats/common/scratch.h"
#include "formats/ptm/context_channels.h"
#include "formats/ptm/pixel_value.h"

namespace ptm::lossless {

template <class Coder>
class PixelCoder {
 public:
  PixelCoder(Coder& coder, const ContextChannels& channels, ptrdiff_t stride, int hash_bits)
      : coder_(coder),
        count_(channels.coded.size()),
        stride_(stride),
        shift_(64 - hash_bits),
        memories_(size_t{2} << hash_bits) {
    for (size_t i = 0; i < count_; ++i) sets_[i] = &channels.sets[channels.coded[i]];
    std::fill_n(memories_.data(), size_t{2} << hash_bits, Memory{});
  }

  /// `errors` are laid out as the pixels are.
  void code_block(Packed* a, Packed* errors, const Packed* errors_above, Packed mean) {
    Packed* b = a + 1;
    Packed* c = a + stride_;
    Packed* d = c + 1;
    Lanes left = lanes(mean) * 4;
    const Lanes beside_c = lanes(c[-1]);
    const Lanes above_b = lanes(b[-stride_]);

    Lanes guess = guess_for(a);
    const Lanes guess_b = median(guess, above_b, lanes(a[-stride_]));
    Lanes guess_c = median(beside_c, guess, lanes(a[-1]));
    errors[0] = code_pixel(0, a, guess, guess_b + guess_c + median(guess_c, guess_b, guess),
                           above_b, errors[-1] + errors_above[0], left);
    guess = guess_for(b);
    guess_c = median(beside_c, lanes(*a), lanes(a[-1]));
    errors[1] = code_pixel(1, b, guess, guess_c + median(guess_c, guess, lanes(*a)),
                           lanes(b[1 - stride_]), errors[0] + errors_above[1], left);
    errors[stride_] = code_pixel(2, c, guess_c, median(guess_c, lanes(*b), lanes(*a)), lanes(*b),
                                 errors[stride_ - 1] + errors[0], left);
    errors[stride_ + 1] =
        code_pixel(3, d, guess_for(d), Lanes{}, lanes(*b), errors[stride_] + errors[1], left);
  }

 private:
  using Lanes = int16_t __attribute__((vector_size(16)));
  using Halves = uint64_t __attribute__((vector_size(16)));
  using Samples = std::array<int16_t, kMaxChannels>;

  /// What followed when a context was last met, and how often in a row.
  struct Memory {
    uint32_t value;
    uint16_t check;
    uint16_t run;
  };

  /// The ranks that a sample may still have.
  struct Options {
    [[nodiscard]] int count() const { return end - first - out_count; }
    [[nodiscard]] bool has(int rank) const {
      return rank >= first && rank < end && rank != out[0] && rank != out[1] && rank != out[2];
    }
    void remove(int rank) {
      ++out_count;
      out[2] = std::max(out[1], std::min(out[2], rank));
      out[1] = std::max(out[0], std::min(out[1], rank));
      out[0] = std::min(out[0], rank);
    }
    [[nodiscard]] int place_of(int rank) const {
      return rank - first - (rank > out[0] ? 1 : 0) - (rank > out[1] ? 1 : 0) -
             (rank > out[2] ? 1 : 0);
    }
    [[nodiscard]] int rank_at(int place) const {
      place += first;
      for (const int rank : out) place += place >= rank ? 1 : 0;
      return place;
    }

    int first = 0;
    int end = 0;
    std::array<int, 3> out = {INT16_MAX, INT16_MAX, INT16_MAX};  ///< Ascending.
    int out_count = 0;
  };

  /// What is known of a pixel before any of it is coded.
  struct Outlook {
    size_t corner;
    Samples guess, centre, mismatch, spread, low, high, west, north, east;
  };

  static Lanes lanes(Packed pixel) { return std::bit_cast<Lanes>(Halves{pixel, 0}); }
  static Packed packed(Lanes all) { return std::bit_cast<Halves>(all)[0]; }
  static Samples samples(Lanes all) { return std::bit_cast<Samples>(packed(all)); }
  /// The lanes' high bytes are free for the other two.
  static uint32_t folded(Packed pixel) { return static_cast<uint32_t>(pixel | (pixel >> 24)); }
  static Packed unfolded(uint32_t bytes) {
    return (bytes | (Packed{bytes} << 24)) & 0x00FF00FF00FF00FF;
  }
  static Lanes least(Lanes x, Lanes y) { return x < y ? x : y; }
  static Lanes most(Lanes x, Lanes y) { return x > y ? x : y; }
  static Lanes size(Lanes x) { return most(x, -x); }
  static Lanes median(Lanes west, Lanes north, Lanes north_west) {
    return most(least(west, north), least(most(west, north), west + north - north_west));
  }
  /// The number of bits in the largest lane.
  static int octave(Lanes all, int limit) {
    Packed any = packed(all);
    any |= any >> 32;
    return octave(static_cast<uint16_t>(any | (any >> 16)), limit);
  }
  static int octave(int number, int limit) {
    return std::min(31 - std::countl_zero(static_cast<uint32_t>((2 * number) + 1)), limit);
  }
  static int half_octave(int number) {
    const int bits = octave(number, 8);
    return number < 4 ? number : std::min((2 * bits) - 2 + ((number >> (bits - 2)) & 1), 13);
  }
  static int sign(int number) { return (number > 0 ? 2 : 0) + (number < 0 ? 1 : 0); }

  Lanes guess_for(const Packed* pixel) const {
    return median(lanes(pixel[-1]), lanes(pixel[-stride_]), lanes(pixel[-1 - stride_]));
  }

  bool ask(Estimate& estimate, bool yes) { return code_flag(coder_, estimate, yes); }

  /// It is blank if another context had the place.
  Memory& recall(size_t table, uint64_t key) {
    const uint64_t hash = key * kHashFactor;
    Memory& memory = memories_[(2 * static_cast<size_t>(hash >> shift_)) + table];
    const auto check = static_cast<uint16_t>(hash >> 32);
    memory.run = memory.check == check ? memory.run : 0;
    memory.check = check;
    return memory;
  }
  static void remember(Memory& memory, uint32_t value) {
    memory.run = static_cast<uint16_t>(memory.value == value ? std::min(memory.run + 1, 4) : 1);
    memory.value = value;
  }

  /// `rest` is the sum of the guesses for the block's later pixels, and `left` what it and they
  /// should add up to. Returns its errors.
  [[gnu::always_inline]] Packed code_pixel(size_t corner, Packed* pixel, Lanes guess, Lanes rest,
                                           Lanes north_east, Packed errors, Lanes& left) {
    constexpr std::array<int16_t, 4> kShares = {5, 10, 16, 0};
    const Lanes west = lanes(pixel[-1]);
    const Lanes north = lanes(pixel[-stride_]);
    const Lanes north_west = lanes(pixel[-1 - stride_]);
    const Lanes off = left - guess - rest;
    const Lanes mismatch = off - most(least(off, Lanes{} + 2), Lanes{} - 1);
    const Lanes activity =
        size(west - north_west) + size(north - north_west) + size(north - north_east);
    const Lanes low = most(left - static_cast<int16_t>(2 + (255 * (3 - corner))), Lanes{});
    const Lanes high = least(left + 1, Lanes{} + 255);

    Memory& memory = recall(
        0, (((pixel[-1] * kHashFactor) + pixel[-stride_]) * kHashFactor) + pixel[-1 - stride_]);
    const Packed usual = memory.run > 0 ? unfolded(memory.value) : packed(guess);
    const bool is_asked =
        packed(most(low, least(high, lanes(usual)))) == usual && (count_ > 1 || memory.run > 0);
    const bool is_usual =
        is_asked && ask(usual_(corner, memory.run, usual == packed(guess),
                               octave(size(mismatch), 4), recent_, octave(activity, 2)),
                        *pixel == usual);
    recent_ = ((2 * recent_) + (is_usual ? 1 : 0)) % 4;
    if (is_usual) {
      *pixel = usual;
      errors = 0;
    } else {
      const Lanes centre = guess + (((mismatch * kShares[corner]) + 16) >> 5);
      const Lanes spread = (size(mismatch) * 3) + (activity * 2) + (lanes(errors) * 8);
      errors = code_samples(
          {corner, samples(guess), samples(centre), samples(mismatch), samples(spread),
           samples(low), samples(high), samples(west), samples(north), samples(north_east)},
          is_asked ? std::optional(usual) : std::nullopt, *pixel);
    }
    remember(memory, folded(*pixel));
    left -= lanes(*pixel);
    return errors;
  }

  /// What is known of a sample once the pixel's earlier ones are.
  struct Sample {
    size_t lane;
    int centre, guess, scale, history, first_error;
    int wanted;  ///< Its rank, in an encoder.
  };

  /// Returns its rank.
  int code_sample(const Outlook& look, const Sample& sample, Options options,
                  const Memory* memory) {
    const auto [i, centre, guess, scale, history, first_error, wanted] = sample;
    const ValueSet& set = *sets_[i];
    const auto may_offer = [&](int rank) { return options.has(rank) && options.count() > 1; };
    if (memory != nullptr && memory->run > 0) {
      const auto value = static_cast<int>(memory->value);
      if (const int rank = set.rank_of(value); may_offer(rank)) {
        const int likeness = value == guess ? 2 : (value == centre ? 1 : 0);
        const int far = std::clamp(octave(std::abs(value - centre), 8) + 3 - (scale / 2), 0, 5);
        if (ask(follows_(i - 1, memory->run - 1, likeness, far, look.corner == 3), wanted == rank))
          return rank;
        options.remove(rank);
      }
    }
    if (const int rank = set.rank_of(guess); may_offer(rank)) {
      const int likeness =
          guess == centre ? 3 : (guess == look.west[i] ? 1 : 0) + (guess == look.north[i] ? 1 : 0);
      const int mismatch = octave(std::abs(look.mismatch[i]), 5);
      if (ask(guesses_(look.corner, history, mismatch, scale / 2, likeness), wanted == rank))
        return rank;
      options.remove(rank);
    }
    const int middle = std::max<int>(set.nearest[static_cast<size_t>(centre)], options.first);
    return options.rank_at(
        code_place(options.place_of(wanted), options.place_of(middle), options.count(),
                   zeros_(i > 0, scale, look.corner, history, options.has(middle)),
                   signs_(look.corner, sign(look.mismatch[i]), sign(guess - centre),
                          sign(first_error), sign(look.east[i] - centre)),
                   &lengths_(i > 0, scale, 0)));
  }

  /// It is known not to be `refused`. Returns its errors.
  [[gnu::noinline, gnu::flatten]] Packed code_samples(const Outlook& look,
                                                      std::optional<Packed> refused,
                                                      Packed& pixel) {
    Packed known = 0;
    Packed errors = 0;
    int first_error = 0;
    int first_miss = 0;
    int history = 0;
    for (size_t i = 0; i < count_; ++i) {
      const ValueSet& set = *sets_[i];
      const int low = look.low[i];
      const int high = look.high[i];
      expect(low <= high, "a block does not have its parent's mean");
      Options options{set.below[static_cast<size_t>(low)],
                      set.below[static_cast<size_t>(high) + 1]};
      if (refused && i + 1 == count_ && (*refused & ((Packed{1} << (16 * i)) - 1)) == known) {
        const int rank = set.rank_of(static_cast<uint8_t>(*refused >> (16 * i)));
        if (options.has(rank)) options.remove(rank);
      }
      const int leans = leanings_[i] > 0 ? -1 : 0;
      const int centre = std::clamp(look.centre[i] + (first_error & leans), low, high);
      const int guess = std::clamp(look.guess[i] + (first_miss & leans), 0, 255);
      const int scale = half_octave((look.spread[i] + (8 * std::abs(first_error))) >> 3);
      const int wanted = set.below[static_cast<uint8_t>(pixel >> (16 * i))];
      Memory* memory = i > 0 ? &recall(1, (4 * known) + i) : nullptr;
      const int rank = code_sample(look, {i, centre, guess, scale, history, first_error, wanted},
                                   options, memory);

      const int value = set.values[static_cast<size_t>(rank)];
      const int error = value - look.centre[i];
      if (memory != nullptr) {
        remember(*memory, static_cast<uint32_t>(value));
        leanings_[i] +=
            (16 * (std::min(std::abs(error), 16) - std::min(std::abs(error - first_error), 16))) -
            (leanings_[i] >> 5);
      } else {
        first_error = error;
        first_miss = value - look.guess[i];
      }
      history = value == guess && history < 2 ? 1 : 2;
      known |= static_cast<Packed>(value) << (16 * i);
      errors |= static_cast<Packed>(std::min(std::abs(value - centre), std::abs(value - guess)))
                << (16 * i);
    }
    pixel = known;
    return errors;
  }

  /// One of `count`, by how far it is from `middle`.
  int code_place(int place, int middle, int count, Estimate& zero, Estimate& upwards,
                 Estimate* lengths) {
    expect(count > 0, "a block does not have its parent's mean");
    middle = std::min(middle, count - 1);
    if (count == 1 || ask(zero, place == middle)) return middle;
    const bool is_up = middle == 0 || (middle < count - 1 && ask(upwards, place > middle));
    const int room = is_up ? count - 1 - middle : middle;
    const auto far = static_cast<uint32_t>(std::abs(place - middle));
    uint32_t length = 0;
    while ((2 << length) <= room && ask(lengths[length], far >> (length + 1) != 0)) ++length;
    const auto found =
        static_cast<int>(length == 0 ? 1 : (1U << length) | code_bits(coder_, length, far));
    expect(found <= room, "a sample is out of range");
    return is_up ? middle + found : middle - found;
  }

  Coder& coder_;
  size_t count_;
  ptrdiff_t stride_;
  int shift_;
  std::array<const ValueSet*, kMaxChannels> sets_{};
  Scratch<Memory> memories_;
  unsigned recent_ = 0;
  std::array<int, kMaxChannels> leanings_{};
  Estimates<4, 5, 2, 5, 4, 3> usual_;
  Estimates<3, 4, 3, 6, 2> follows_;
  Estimates<4, 3, 6, 7, 4> guesses_;
  Estimates<2, 14, 4, 3, 2> zeros_;
  Estimates<4, 3, 3, 3, 3> signs_;
  Estimates<2, 14, 8> lengths_;
};

}  // namespace ptm::lossless
