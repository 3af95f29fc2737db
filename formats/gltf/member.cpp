#include "formats/gltf/member.h"

#include <fmt/core.h>

#include <cmath>

namespace ptm::gltf {

void throw_invalid(std::string_view pointer, std::string_view cause) {
  throw FormatError(
      FormatError::Kind::corrupt,
      fmt::format("not valid glTF at {}: {}", pointer.empty() ? "/" : pointer, cause));
}

const Json& Member::json() const {
  static const Json none;
  return exists() ? *json_ : none;
}

void Member::expect_type(bool is_right, const char* type) const {
  if (!is_right)
    fail(exists() ? fmt::format("it is not {}", type) : fmt::format("{} is missing", type));
}

Member Member::operator[](const std::string& key) const {
  expect_type(!exists() || json_->is_object(), "an object");
  const auto found = json().find(key);
  return {found == json().end() ? nullptr : &*found, pointer_ + '/' + key};
}

std::vector<std::pair<std::string, Member>> Member::members() const {
  expect_type(!exists() || json_->is_object(), "an object");
  std::vector<std::pair<std::string, Member>> all;
  for (const auto& item : json().items()) all.emplace_back(item.key(), (*this)[item.key()]);
  return all;
}

size_t Member::size() const {
  expect_type(!exists() || json_->is_array(), "an array");
  return json().size();
}

Member Member::at(size_t index) const {
  return {index < size() ? &json_->at(index) : nullptr, fmt::format("{}/{}", pointer_, index)};
}

std::vector<Member> Member::items() const {
  std::vector<Member> all;
  all.reserve(size());
  for (size_t i = 0; i < size(); ++i) all.push_back(at(i));
  return all;
}

double Member::number(std::optional<double> fallback) const {
  if (fallback && !exists()) return *fallback;
  expect_type(json().is_number(), "a number");
  const auto value = json_->get<double>();
  if (std::abs(value) > std::numeric_limits<float>::max()) fail("it is too large for a float");
  return value;
}

uint64_t Member::whole(std::optional<uint64_t> fallback) const {
  if (fallback && !exists()) return *fallback;
  const double value = number();
  if (value < 0 || value > 0x1p40 || value != std::floor(value))
    fail(fmt::format("{} is out of range", value));
  return static_cast<uint64_t>(value);
}

std::string Member::text(const std::optional<std::string>& fallback) const {
  if (fallback && !exists()) return *fallback;
  expect_type(json().is_string(), "a string");
  return json_->get<std::string>();
}

bool Member::flag(bool fallback) const {
  if (!exists()) return fallback;
  expect_type(json_->is_boolean(), "true or false");
  return json_->get<bool>();
}

std::vector<double> Member::numbers() const {
  std::vector<double> all(size());
  for (size_t i = 0; i < all.size(); ++i) all[i] = at(i).number();
  return all;
}

std::string Member::name(const std::string& fallback) const {
  const Member own = (*this)["name"];
  return own.json().is_string() ? own.text() : fallback;
}

uint32_t Member::index(const Member& array) const {
  const uint64_t value = whole();
  if (value >= array.size()) {
    fail(fmt::format("index {} is out of range for {} {}", value, array.size(),
                     array.pointer_.substr(array.pointer_.rfind('/') + 1)));
  }
  return static_cast<uint32_t>(value);
}

std::vector<uint32_t> Member::indices(const Member& array) const {
  std::vector<uint32_t> all(size());
  for (size_t i = 0; i < all.size(); ++i) all[i] = at(i).index(array);
  return all;
}

}  // namespace ptm::gltf
