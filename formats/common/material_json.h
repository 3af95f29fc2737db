#pragma once

#include <charconv>
#include <nlohmann/json.hpp>

#include "formats/common/bytes.h"
#include "formats/common/material.h"

namespace ptm {

using OrderedJson = nlohmann::ordered_json;

/// The double that prints as briefly as the number would: 0.1, not 0.10000000149.
template <class Number>
double brief(Number number) {
  std::array<char, 32> digits{};
  double value = 0;
  std::from_chars(digits.begin(), std::to_chars(digits.begin(), digits.end(), number).ptr, value);
  return value;
}

template <class Vector>
OrderedJson json_of_vector(const Vector& vector) {
  OrderedJson numbers = OrderedJson::array();
  for (int i = 0; i < Vector::length(); ++i) numbers.push_back(brief(vector[i]));
  return numbers;
}

template <class Vector>
Vector vector_from(const OrderedJson& json) {
  Vector vector(0);
  for (int i = 0; i < Vector::length(); ++i) json.at(static_cast<size_t>(i)).get_to(vector[i]);
  return vector;
}

/// As sized JSON, which leaves out all that has its default value.
void write_materials(ByteWriter& out, std::span<const Material> materials);
std::vector<Material> read_materials(ByteReader& reader, size_t texture_count);

}  // namespace ptm
