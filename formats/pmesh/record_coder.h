#pragma once
// Codes records: a corner's joints, weights, morph targets and other further attributes.

#include "formats/pmesh/models.h"
#include "formats/pmesh/predict.h"

namespace ptm::pmesh {

/// The records around a new one, and where it lies among the first three.
struct RecordGuess {
  int32_t centre = 0;
  int32_t from = 0;
  int32_t to = 0;
  Blend blend;
  int32_t sibling = 0;  ///< Of another corner at the same vertex.
};

/// An encoder's surface has all its records from the start. A decoder's gains each once, so that
/// both can tell equal records by their places alone.
template <class Coder, bool kKnown>
class RecordCoder {
 public:
  RecordCoder(const Layout& layout, Records& records, Coder& coder)
      : layout_(layout), records_(records), coder_(coder) {}

  /// Returns the record's place.
  int32_t code(uint32_t part, RecordGuess guess, int32_t wanted) {
    for (int32_t* place : {&guess.centre, &guess.from, &guess.to, &guess.sibling}) {
      if (!records_.is_of(*place, part)) *place = place == &guess.sibling ? 0 : guess.centre;
      if (!records_.is_of(*place, part)) *place = 0;
    }
    record_.clear();
    size_t last_choice = 0;
    for (const Field& field : layout_.fields[part])
      last_choice = code_field(field, guess, wanted, last_choice);
    if constexpr (kKnown) return wanted;
    return index_.place_of(records_, part, record_);
  }

 private:
  static constexpr size_t kMostOptions = 4;
  using Numbers = std::array<int32_t, kMaxFieldWidth>;

  /// Of the field that comes next; zeros where there is no record.
  [[nodiscard]] Numbers numbers_at(int32_t place, const Field& field) const {
    Numbers numbers{};
    if (place != 0)
      std::copy_n(records_.numbers(place) + record_.size(), field.width, numbers.begin());
    return numbers;
  }

  /// Returns 0 if it is the first option, 1 if another, and 2 if none.
  size_t code_field(const Field& field, const RecordGuess& guess, int32_t wanted,
                    size_t last_choice) {
    const Numbers truth = numbers_at(kKnown ? wanted : 0, field);
    const std::array near = {numbers_at(guess.centre, field), numbers_at(guess.from, field),
                             numbers_at(guess.to, field)};
    ShortList<Numbers, kMostOptions> options;
    if (guess.sibling != 0) options.push_back(numbers_at(guess.sibling, field));
    for (const Numbers& option : near) {
      if (std::ranges::find(options, option) == options.end()) options.push_back(option);
    }
    auto& chosen =
        chosen_[static_cast<size_t>(field.kind)][guess.sibling != 0 ? 1 : 0][last_choice];
    for (uint32_t i = 0; i < options.size(); ++i) {
      if (!code_flag(coder_, chosen[options.size() - 1][i], truth == options[i])) continue;
      record_.insert(record_.end(), options[i].begin(), options[i].begin() + field.width);
      return std::min(i, 1U);
    }
    code_numbers(field, near, guess.blend, truth);
    return 2;
  }

  void code_numbers(const Field& field, const std::array<Numbers, 3>& near, const Blend& blend,
                    const Numbers& truth) {
    const auto& [centre, from, to] = near;
    const bool blends = field.kind != FieldKind::labels;
    uint64_t spread = 0;
    for (size_t i = 0; blends && i < field.width; ++i)
      spread += static_cast<uint64_t>(std::abs(int64_t{from[i]} - centre[i]) +
                                      std::abs(int64_t{to[i]} - centre[i]));
    Surprise surprise = spread == 0 ? kZero : kUsual;
    int64_t shares_left = field.whole;
    for (size_t i = 0; i < field.width; ++i) {
      const int64_t offset =
          ((int64_t{from[i]} - centre[i]) * blend.from) + ((int64_t{to[i]} - centre[i]) * blend.to);
      int64_t expected =
          centre[i] + (blends ? (offset + (1 << (kFractionBits - 1))) >> kFractionBits : 0);
      if (field.kind == FieldKind::shares)
        expected = i + 1 == field.width ? shares_left
                                        : std::max<int64_t>(0, std::min(expected, shares_left));
      ErrorCoder& errors = errors_[static_cast<size_t>(field.kind)][std::min<size_t>(i, 3)];
      record_.push_back(static_cast<int32_t>(code_word(coder_, errors, 4 * bit_length(spread),
                                                       surprise, static_cast<uint32_t>(expected),
                                                       static_cast<uint32_t>(truth[i]))));
      shares_left -= record_.back();
    }
  }

  const Layout& layout_;
  Records& records_;
  Coder& coder_;
  RecordIndex index_;
  std::vector<int32_t> record_;

  template <class Item, size_t kCount>
  using By = std::array<Item, kCount>;
  By<By<By<By<By<Estimate, kMostOptions>, kMostOptions>, 3>, 2>, kFieldKinds> chosen_{};
  By<By<ErrorCoder, 4>, kFieldKinds> errors_{};
};

}  // namespace ptm::pmesh
