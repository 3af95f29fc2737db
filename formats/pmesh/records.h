#pragma once
// What a corner carries beyond the attributes that have channels of their own. A collapse only ever
// gives a corner the value of another, so a channel of places in a table is enough for any number.

#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

namespace ptm::pmesh {

enum class FieldKind : uint8_t {
  labels,   ///< Such as joints: a number between two says nothing.
  amounts,  ///< Such as a morph target's shifts, which vary smoothly.
  shares,   ///< Weights, which mostly sum to the field's whole.
};
inline constexpr size_t kFieldKinds = 3;
inline constexpr size_t kMaxFieldWidth = 16;

/// One attribute.
struct Field {
  FieldKind kind = FieldKind::labels;
  uint8_t width = 1;
  int32_t whole = 0;  ///< Of shares.

  bool operator==(const Field&) const = default;
};

/// Each is the number of its part, and then the numbers of that part's fields. Place 0 is none.
struct Records {
  [[nodiscard]] bool is_of(int32_t place, uint32_t part) const {
    return place != 0 && table[static_cast<size_t>(place)] == static_cast<int32_t>(part);
  }
  [[nodiscard]] const int32_t* numbers(int32_t place) const { return table.data() + place + 1; }

  std::vector<int32_t> table = {0};
};

/// Adds each different record once.
class RecordIndex {
 public:
  int32_t place_of(Records& records, uint32_t part, std::span<const int32_t> numbers);

 private:
  std::unordered_multimap<uint64_t, int32_t> places_;  ///< By hash.
};

}  // namespace ptm::pmesh
