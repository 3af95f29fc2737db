#include "lib/import/ply_rows.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "lib/base/error.h"
#include "lib/base/text.h"
#include "lib/import/statements.h"

namespace ptm::ply {
namespace {

[[noreturn]] void throw_short() { throw_truncated("the PLY holds less than its header says"); }

size_t size_of(Type type) {
  constexpr std::array<size_t, 10> kSizes = {1, 1, 2, 2, 4, 4, 8, 8, 4, 8};
  return kSizes[static_cast<size_t>(type)];
}

Type type_named(std::string_view name) {
  using enum Type;
  static const std::map<std::string_view, Type> types = {
      {"char", int8},   {"int8", int8},   {"uchar", uint8},   {"uint8", uint8},
      {"short", int16}, {"int16", int16}, {"ushort", uint16}, {"uint16", uint16},
      {"int", int32},   {"int32", int32}, {"uint", uint32},   {"uint32", uint32},
      {"int64", int64}, {"float", f32},   {"float32", f32},   {"uint64", uint64},
      {"float64", f64}, {"double", f64}};
  if (!types.contains(name)) throw Error(in_quotes(name) + " is not a type of PLY's");
  return types.at(name);
}

Encoding encoding_named(std::string_view name) {
  if (name == "ascii") return Encoding::ascii;
  if (name == "binary_little_endian") return Encoding::little_endian;
  if (name == "binary_big_endian") return Encoding::big_endian;
  throw Error(in_quotes(name) + " is not a format of PLY's");
}

uint64_t as_count(double number) {
  if (number < 0 || number > 0x1p53 || number != std::floor(number))
    throw Error(fmt::format("{} is not a count", number));
  return static_cast<uint64_t>(number);
}

Property read_property(std::string_view text) {
  Property property;
  std::string_view word = take_word(text);
  if (word == "list") {
    property.count_type = type_named(take_word(text));
    word = take_word(text);
  }
  property.type = type_named(word);
  property.name = folded(trimmed(text));
  return property;
}

}  // namespace

std::optional<size_t> Element::take(std::initializer_list<std::string_view> names, bool is_list) {
  for (const std::string_view wanted : names) {
    for (size_t i = 0; i < properties.size(); ++i) {
      if (properties[i].name != wanted || properties[i].count_type.has_value() != is_list) continue;
      properties[i].is_taken = true;
      return i;
    }
  }
  return std::nullopt;
}

void Rows::expect_room(const Element& element) const {
  uint64_t least = 0;
  for (const Property& property : element.properties)
    least +=
        encoding_ == Encoding::ascii ? 2 : size_of(property.count_type.value_or(property.type));
  if (least > 0 && element.count > (data_.size() + 1) / least) throw_short();
}

double Rows::number(Type type) {
  if (encoding_ == Encoding::ascii) {
    const std::string_view word = take_word(data_);
    if (word.empty()) throw_short();
    return read_number(word);
  }
  const size_t size = size_of(type);
  if (size > data_.size()) throw_short();
  uint64_t bits = 0;
  for (size_t i = 0; i < size; ++i)
    bits = (bits << 8) |
           static_cast<uint8_t>(data_[encoding_ == Encoding::big_endian ? i : size - 1 - i]);
  data_.remove_prefix(size);
  if (type == Type::f32) return std::bit_cast<float>(static_cast<uint32_t>(bits));
  if (type == Type::f64) return std::bit_cast<double>(bits);
  if (static_cast<int>(type) % 2 == 1) return static_cast<double>(bits);
  const size_t spare = 64 - (8 * size);
  return static_cast<double>(static_cast<int64_t>(bits << spare) >> spare);
}

const Row& Rows::next(const Element& element) {
  row_.numbers_.clear();
  row_.starts_.assign(1, 0);
  for (const Property& property : element.properties) {
    const uint64_t count = property.count_type ? as_count(number(*property.count_type)) : 1;
    for (uint64_t i = 0; i < count; ++i) row_.numbers_.push_back(number(property.type));
    row_.starts_.push_back(row_.numbers_.size());
  }
  return row_;
}

void Rows::skip(const Element& element) {
  expect_room(element);
  for (uint64_t i = 0; i < element.count && !element.properties.empty(); ++i) next(element);
}

bool Rows::has_ended() const {
  return data_.find_first_not_of(std::string_view(" \t\r\n\0\x1A", 6)) == std::string_view::npos;
}

Header read_header(std::string_view file) {
  constexpr std::string_view kEnd = "end_header";
  size_t end = file.find(kEnd);
  while (end != std::string_view::npos && end > 0 && file[end - 1] != '\n' && file[end - 1] != '\r')
    end = file.find(kEnd, end + 1);
  const size_t line_end = file.find_first_of("\r\n", std::min(end, file.size()));
  if (line_end == std::string_view::npos) throw_truncated("the PLY ends within its header");
  // Binary data may start with a line feed, so one counts only if earlier lines end so too.
  const bool has_crlf = file.substr(line_end).starts_with("\r\n") && file[end - 1] == '\n';
  Header header{.data = file.substr(line_end + (has_crlf ? 2 : 1))};
  for_each_statement(as_bytes(file.substr(0, end)),
                     [&](std::string_view keyword, std::string_view rest) {
                       if (keyword == "format") {
                         header.encoding = encoding_named(take_word(rest));
                       } else if (keyword == "element") {
                         const std::string name = folded(take_word(rest));
                         header.elements.push_back({name, as_count(read_number(take_word(rest)))});
                       } else if (keyword == "property") {
                         expect(!header.elements.empty(), "a PLY property has no element");
                         header.elements.back().properties.push_back(read_property(rest));
                       } else if (keyword == "comment" || keyword == "obj_info") {
                         header.comments.emplace_back(rest);
                       } else {
                         header.comments.push_back(fmt::format("{} {}", keyword, rest));
                       }
                     });
  return header;
}

}  // namespace ptm::ply
