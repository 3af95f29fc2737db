#pragma once
// Stands in for {fmt}, which is large, with the few forms that the decoders use: {} for text and
// numbers, {:016x}, and doubled braces.

#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <variant>

namespace fmt {

using Argument = std::variant<std::string_view, uint64_t, double>;

std::string fill_in(std::string_view form, std::initializer_list<Argument> arguments);

template <class Value>
Argument argument_of(const Value& value) {
  if constexpr (std::is_unsigned_v<Value>) {
    return uint64_t{value};
  } else if constexpr (std::is_arithmetic_v<Value>) {
    return static_cast<double>(value);
  } else {
    return std::string_view(value);
  }
}

template <class... Values>
std::string format(std::string_view form, const Values&... values) {
  return fill_in(form, {argument_of(values)...});
}

}  // namespace fmt
