#pragma once
// PLY's header and its rows of numbers, whatever they mean.

#include <optional>
#include <string>
#include <vector>

#include "formats/common/bytes.h"

namespace ptm::ply {

enum class Type : uint8_t { int8, uint8, int16, uint16, int32, uint32, int64, uint64, f32, f64 };
enum class Encoding : uint8_t { ascii, little_endian, big_endian };

struct Property {
  std::string name;
  Type type = Type::f32;
  std::optional<Type> count_type;  ///< Of a list.
  bool is_taken = false;
};

struct Element {
  /// The place in a row of the first of these properties that it has, which then counts as used.
  std::optional<size_t> take(std::initializer_list<std::string_view> names, bool is_list = false);

  std::string name;
  uint64_t count = 0;
  std::vector<Property> properties;
};

class Row {
 public:
  [[nodiscard]] double operator[](size_t property) const { return numbers_[starts_[property]]; }
  [[nodiscard]] std::span<const double> list(size_t property) const {
    return std::span(numbers_).subspan(starts_[property],
                                       starts_[property + 1] - starts_[property]);
  }

 private:
  friend class Rows;

  std::vector<double> numbers_;
  std::vector<size_t> starts_;
};

/// A place in the data. A copy goes on from there by itself.
class Rows {
 public:
  Rows(Encoding encoding, std::string_view data) : encoding_(encoding), data_(data) {}

  /// Throws unless the rest has room for the element, so that its count is safe to reserve.
  void expect_room(const Element& element) const;
  /// Valid until the next call.
  const Row& next(const Element& element);
  void skip(const Element& element);
  [[nodiscard]] bool has_ended() const;

 private:
  double number(Type type);

  Encoding encoding_;
  std::string_view data_;
  Row row_;
};

struct Header {
  std::vector<Element> elements;
  std::vector<std::string> comments;
  Encoding encoding = Encoding::ascii;
  std::string_view data;
};

Header read_header(std::string_view file);

}  // namespace ptm::ply
