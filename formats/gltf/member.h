#pragma once

#include <optional>
#include <vector>

#include "formats/common/json.h"

namespace ptm::gltf {

/// Throws "corrupt" for the value that this JSON pointer leads to.
[[noreturn]] void throw_invalid(std::string_view pointer, std::string_view cause);

/// A place in a document, where there may be a value. What is of the wrong type or out of range is
/// refused with that place. The document must outlive it.
class Member {
 public:
  explicit Member(const Json& root) : json_(&root) {}

  [[nodiscard]] bool exists() const { return json_ != nullptr; }
  /// Null where there is none.
  [[nodiscard]] const Json& json() const;
  [[noreturn]] void fail(std::string_view cause) const { throw_invalid(pointer_, cause); }

  Member operator[](const std::string& key) const;
  [[nodiscard]] Member extension(const std::string& name) const {
    return (*this)["extensions"][name];
  }
  [[nodiscard]] std::vector<std::pair<std::string, Member>> members() const;

  /// Of an array; 0 if there is none.
  [[nodiscard]] size_t size() const;
  [[nodiscard]] Member at(size_t index) const;
  [[nodiscard]] std::vector<Member> items() const;

  // Without a fallback, the value must be there.
  [[nodiscard]] double number(std::optional<double> fallback = {}) const;
  /// A count, offset or code.
  [[nodiscard]] uint64_t whole(std::optional<uint64_t> fallback = {}) const;
  [[nodiscard]] std::string text(const std::optional<std::string>& fallback = {}) const;
  [[nodiscard]] bool flag(bool fallback) const;
  [[nodiscard]] std::vector<double> numbers() const;
  /// Of this object. A name is only a label, so one that is no string counts as none.
  [[nodiscard]] std::string name(const std::string& fallback = "") const;

  /// Of an item of `array`.
  [[nodiscard]] uint32_t index(const Member& array) const;
  [[nodiscard]] std::optional<uint32_t> optional_index(const Member& array) const {
    return exists() ? std::optional(index(array)) : std::nullopt;
  }
  [[nodiscard]] std::vector<uint32_t> indices(const Member& array) const;

  template <class Vector>
  [[nodiscard]] Vector vector(Vector fallback) const {
    for (int i = 0; i < Vector::length() && exists(); ++i)
      fallback[i] = static_cast<typename Vector::value_type>(at(static_cast<size_t>(i)).number());
    return fallback;
  }

 private:
  Member(const Json* json, std::string pointer)
      : json_(json != nullptr && json->is_null() ? nullptr : json), pointer_(std::move(pointer)) {}

  void expect_type(bool is_right, const char* type) const;

  const Json* json_;
  std::string pointer_;
};

}  // namespace ptm::gltf
