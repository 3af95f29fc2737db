#include "formats/common/json.h"
#include "web/wasm/shims/fmt/core.h"

namespace fmt {
namespace {

std::string digits_of(uint64_t number, uint64_t base, size_t least) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string digits;
  for (; number > 0 || digits.size() < least; number /= base)
    digits.insert(0, 1, kDigits[static_cast<size_t>(number % base)]);
  return digits;
}

std::string text_of(const Argument& argument) {
  if (const auto* whole = std::get_if<uint64_t>(&argument)) return digits_of(*whole, 10, 1);
  if (const auto* real = std::get_if<double>(&argument)) return ptm::compact_text(ptm::Json(*real));
  return std::string(std::get<std::string_view>(argument));
}

}  // namespace

std::string fill_in(std::string_view form, std::initializer_list<Argument> arguments) {
  constexpr std::string_view kHexadecimal = "{:016x}";
  std::string text;
  for (const Argument* next = arguments.begin(); !form.empty();) {
    size_t used = 2;
    if (form.starts_with("{}")) {
      text += text_of(*next++);
    } else if (form.starts_with(kHexadecimal)) {
      text += digits_of(std::get<uint64_t>(*next++), 16, 16);
      used = kHexadecimal.size();
    } else {
      text += form.front();
      if (!form.starts_with("{{") && !form.starts_with("}}")) used = 1;
    }
    form.remove_prefix(used);
  }
  return text;
}

}  // namespace fmt
