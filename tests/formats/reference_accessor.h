#pragma once
// Accessors and their words, as plainly as DOCUMENT.md puts them.

#include <cmath>
#include <limits>
#include <map>
#include <optional>

#include "tests/formats/reference_bits.h"

namespace ptm::test::reference {

using Words = Row<uint32_t>;

struct AccessorType {
  static constexpr Int kI8 = 5120, kU8 = 5121, kI16 = 5122, kU16 = 5123, kU32 = 5125, kF32 = 5126;

  Int component = kU32;
  Int width = 1;  ///< Components in an element.
  bool normalised = false;

  [[nodiscard]] Int bits() const {
    if (component >= kU32) return 32;
    return component >= kI16 ? 16 : 8;
  }
  [[nodiscard]] Int least() const {
    return component == kI8 || component == kI16 ? -(Int{1} << (bits() - 1)) : 0;
  }
  [[nodiscard]] Int largest() const { return least() + (Int{1} << bits()) - 1; }

  [[nodiscard]] uint32_t fit(Int word) const {
    const Int low = word & ((Int{1} << bits()) - 1);
    return static_cast<uint32_t>(low > largest() ? low - (Int{1} << bits()) : low);
  }
  [[nodiscard]] uint32_t store(double number) const {
    if (component == kF32) {
      const double most = std::numeric_limits<float>::max();
      return std::bit_cast<uint32_t>(static_cast<float>(std::clamp(number, -most, most)));
    }
    const auto most = static_cast<double>(largest());
    const double whole = std::round(normalised ? number * most : number);
    return fit(static_cast<Int>(std::clamp(whole, static_cast<double>(least()), most)));
  }

  bool operator==(const AccessorType&) const = default;
};

struct AccessorData {
  AccessorType type;
  std::optional<Int> count;    ///< As the document states it; a part's have none.
  std::optional<Words> words;  ///< None until they have come.
};

struct DocumentData {
  Row<AccessorData> accessors;
  std::map<Int, Data> views;  ///< Those that have come, by their index.
};

}  // namespace ptm::test::reference
