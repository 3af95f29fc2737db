#include "lib/import/ply_check.h"

#include <map>
#include <string>

#include "lib/base/text.h"
#include "lib/import/statements.h"

namespace ptm {
namespace {

struct Property {
  size_t count_size = 0;  ///< 0 unless it is a list.
  size_t size = 0;
};

struct Element {
  double count = 0;
  std::vector<Property> properties;
};

struct PlyHeader {
  std::string format;
  std::vector<Element> elements;
};

size_t size_of(std::string_view type) {
  static const std::map<std::string_view, size_t> sizes = {
      {"char", 1},  {"uchar", 1},   {"int8", 1},   {"uint8", 1},  {"short", 2}, {"ushort", 2},
      {"int16", 2}, {"uint16", 2},  {"int", 4},    {"uint", 4},   {"int32", 4}, {"uint32", 4},
      {"float", 4}, {"float32", 4}, {"double", 8}, {"float64", 8}};
  expect(sizes.contains(type), "a PLY property has an unknown type");
  return sizes.at(type);
}

PlyHeader read_header(ByteSpan text) {
  PlyHeader header;
  for_each_statement(text, [&](std::string_view keyword, std::string_view rest) {
    const std::string_view word = take_word(rest);
    if (keyword == "format") header.format = word;
    if (keyword == "element")
      header.elements.push_back({parse_number(take_word(rest)).value_or(0)});
    if (keyword == "property" && !header.elements.empty()) {
      header.elements.back().properties.push_back(
          word == "list" ? Property{size_of(take_word(rest)), size_of(take_word(rest))}
                         : Property{0, size_of(word)});
    }
  });
  return header;
}

/// Steps over one property, and says whether it was all there.
bool skip(const Property& property, const std::string& format, std::string_view& data) {
  if (format == "ascii") {
    std::string_view word = take_word(data);
    const double count = property.count_size > 0 ? parse_number(word).value_or(0) : 0;
    for (size_t i = 0; static_cast<double>(i) < count && !word.empty(); ++i) word = take_word(data);
    return !word.empty();
  }
  if (data.size() < property.count_size || property.count_size > 4) return false;
  size_t count = property.count_size > 0 ? 0 : 1;
  for (size_t i = 0; i < property.count_size; ++i) {
    count =
        (count << 8) |
        static_cast<uint8_t>(data[format == "binary_big_endian" ? i : property.count_size - 1 - i]);
  }
  const size_t size = property.count_size + (count * property.size);
  if (size > data.size()) return false;
  data.remove_prefix(size);
  return true;
}

}  // namespace

Bytes checked_ply(ByteSpan file) {
  const std::string_view text = as_text(file);
  const size_t header_end = text.find('\n', text.find("end_header"));
  if (header_end == std::string_view::npos) throw_truncated("the PLY ends within its header");
  const PlyHeader header = read_header(file.first(header_end));
  std::string_view data = text.substr(header_end + 1);
  const bool starts_with_newline = data.starts_with('\n') || data.starts_with('\r');
  for (const Element& element : header.elements) {
    for (size_t i = 0; static_cast<double>(i) < element.count && !element.properties.empty(); ++i) {
      for (const Property& property : element.properties) {
        if (!skip(property, header.format, data))
          throw_truncated("the PLY holds less than its header says");
      }
    }
  }
  if (header.format == "ascii" || !starts_with_newline || header.elements.empty())
    return to_bytes(file);
  // Assimp takes such a first byte of binary data for part of the header's last line, and each
  // version in its own way. So one plain byte goes first, as an element that it knows and ignores.
  const size_t first_element = text.find("\nelement") + 1;
  ByteWriter padded;
  padded.append(file.first(std::min(first_element, header_end)));
  padded.append(as_bytes("element edge 1\nproperty uchar zero\n"));
  padded.append(ByteRange{std::min(first_element, header_end), header_end + 1}.of(file));
  padded.grow(1);
  padded.append(file.subspan(header_end + 1));
  return padded.take();
}

}  // namespace ptm
