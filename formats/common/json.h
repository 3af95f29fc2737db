#pragma once

#include <nlohmann/json.hpp>

#include "formats/common/error.h"
#include "formats/common/limits.h"

namespace ptm {

using Json = nlohmann::json;
/// Only for writing: it finds a member by a linear search.
using OrderedJson = nlohmann::ordered_json;

enum class Comments : uint8_t { refused, skipped };

/// Deep nesting would overflow the stack when a value is copied, compared or printed.
inline void check_nesting(uint64_t depth) {
  constexpr uint32_t kMaxDepth = 64;
  within_limit(depth, kMaxDepth, "levels of nesting in JSON");
}

/// Refuses deep nesting. Throws a Json::exception for what is not JSON.
Json parse_shallow(std::string_view text, Comments comments = Comments::refused);

/// Without spaces. Bytes that are not UTF-8 become U+FFFD.
std::string compact_text(const Json& json);
std::string compact_text(const OrderedJson& json);

/// The double that prints as briefly as the number would: 0.1, not 0.10000000149.
double brief(float number);
inline double brief(double number) { return number; }

template <class Vector>
std::array<double, Vector::length()> json_of_vector(const Vector& vector) {
  std::array<double, Vector::length()> numbers{};
  for (int i = 0; i < Vector::length(); ++i) numbers[static_cast<size_t>(i)] = brief(vector[i]);
  return numbers;
}

/// Throws "corrupt" if the type cannot hold it, where the JSON library would cast it regardless.
template <class Number>
Number number_from(const Json& json) {
  const auto number = json.get<double>();
  const double most = std::numeric_limits<Number>::max();
  expect(std::is_integral_v<Number> ? json.is_number_unsigned() && number <= most
                                    : std::abs(number) <= most,
         "a number is out of range");
  return static_cast<Number>(number);
}

template <class Vector>
Vector vector_from(const Json& json) {
  Vector vector(0);
  expect(json.size() == Vector::length(), "a list of numbers has the wrong length");
  for (int i = 0; i < Vector::length(); ++i)
    vector[i] = number_from<typename Vector::value_type>(json.at(static_cast<size_t>(i)));
  return vector;
}

}  // namespace ptm
