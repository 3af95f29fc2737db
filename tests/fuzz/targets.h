#pragma once
// One target for each parser. libFuzzer and the ordinary tests run the same ones.

#include <string_view>

#include "formats/common/bytes.h"
#include "lib/base/error.h"

namespace ptm::fuzz {

using Inputs = std::vector<Bytes>;

/// Larger pictures are as valid, and only slow the search down.
inline constexpr size_t kMostPixels = 1 << 16;

struct Target {
  std::string_view name;
  void (*parse)(ByteSpan input) = nullptr;
  /// Makes valid inputs, beyond those in seeds/NAME.
  Inputs (*make_seeds)() = [] { return Inputs(); };

  /// False if it is refused. Whatever else is thrown is a fault, and is passed on.
  [[nodiscard]] bool accepts(ByteSpan input) const;
  /// All are valid.
  [[nodiscard]] Inputs seeds() const;
  /// Those in faults/NAME, each of which once found one.
  [[nodiscard]] Inputs faults() const;
};

std::vector<Target> all_targets();

std::vector<Target> format_targets();
std::vector<Target> document_targets();
std::vector<Target> scene_targets();
std::vector<Target> input_targets();

/// Throws a fault unless it holds.
void require(bool holds, const char* property);

fs::path golden_folder();
/// Those whose names end so, in order.
Inputs files_in(const fs::path& folder, std::string_view ending = "");

}  // namespace ptm::fuzz
