#include "lib/base/text.h"

#include <iconv.h>
#include <utf8proc.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <memory>

#include "lib/base/error.h"

namespace ptm {
namespace {

using namespace std::string_view_literals;

bool is_space(char letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); }

bool is_utf8(ByteSpan bytes) {
  for (size_t at = 0; at < bytes.size();) {
    utf8proc_int32_t code = 0;
    const utf8proc_ssize_t length =
        bytes[at] < 0x80
            ? 1
            : utf8proc_iterate(&bytes[at], static_cast<utf8proc_ssize_t>(bytes.size() - at), &code);
    if (length < 0) return false;
    at += static_cast<size_t>(length);
  }
  return true;
}

/// Bytes that mean nothing in the encoding become '?'.
std::string converted(ByteSpan bytes, const char* encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(opened) == -1) throw Error(std::string("cannot read ") + encoding);
  const std::unique_ptr<void, decltype(&iconv_close)> converter(opened, iconv_close);
  std::string source(as_text(bytes));
  std::string text(3 * bytes.size(), '\0');
  char* in = source.data();
  char* out = text.data();
  size_t in_left = source.size();
  size_t out_left = text.size();
  while (iconv(opened, &in, &in_left, &out, &out_left) == SIZE_MAX) {
    *out++ = '?';
    --out_left;
    ++in;
    --in_left;
  }
  text.resize(text.size() - out_left);
  return text;
}

}  // namespace

std::string decode_text(ByteSpan bytes) {
  while (as_text(bytes).starts_with("\xEF\xBB\xBF")) bytes = bytes.subspan(3);
  const std::string_view start = as_text(bytes).substr(0, 4);
  if (start == "\xFF\xFE\0\0"sv || start == "\0\0\xFE\xFF"sv) return converted(bytes, "UTF-32");
  if (start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF"))
    return converted(bytes, "UTF-16");
  if (start.size() == 4 && start[0] != 0 && start[1] == 0 && start[3] == 0)
    return converted(bytes, "UTF-16LE");
  if (start.size() == 4 && start[1] != 0 && start[0] == 0 && start[2] == 0)
    return converted(bytes, "UTF-16BE");
  return is_utf8(bytes) ? std::string(as_text(bytes)) : converted(bytes, "WINDOWS-1252");
}

std::string folded(std::string_view name) {
  const std::string text = decode_text(as_bytes(name));
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> result(
      utf8proc_NFKC_Casefold(reinterpret_cast<const utf8proc_uint8_t*>(text.c_str())), std::free);
  return result ? reinterpret_cast<const char*>(result.get()) : text;
}

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::string_view take_word(std::string_view& text) {
  text = trimmed(text);
  size_t length = 0;
  while (length < text.size() && !is_space(text[length])) ++length;
  const std::string_view word = text.substr(0, length);
  text.remove_prefix(length);
  return word;
}

std::optional<double> parse_number(std::string_view word) {
  if (word.starts_with('+')) word.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(word.begin(), word.end(), value);
  if (error != std::errc() || end != word.end()) return std::nullopt;
  return value;
}

std::string percent_decoded(std::string_view text) {
  std::string decoded;
  for (size_t at = 0; at < text.size(); ++at) {
    uint8_t code = 0;
    const std::string_view digits = text.substr(at + 1, 2);
    if (text[at] == '%' && digits.size() == 2 &&
        std::from_chars(digits.begin(), digits.end(), code, 16).ptr == digits.end()) {
      decoded += static_cast<char>(code);
      at += 2;
    } else {
      decoded += text[at];
    }
  }
  return decoded;
}

std::string xml_escaped(std::string_view text) {
  std::string escaped;
  for (const char letter : decode_text(as_bytes(text))) {
    if (letter == '<' || letter == '>' || letter == '&' || letter == '"') {
      escaped += "&#" + std::to_string(letter) + ';';
    } else {
      escaped += static_cast<uint8_t>(letter) < ' ' ? ' ' : letter;
    }
  }
  return escaped;
}

std::string in_quotes(std::string_view text) {
  size_t length = 60;
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  std::string start(text.substr(0, length));
  std::ranges::replace_if(start, [](char c) { return static_cast<uint8_t>(c) < ' '; }, ' ');
  return '\'' + decode_text(as_bytes(start)) + '\'';
}

std::string listed(const std::vector<std::string>& items) {
  std::string list;
  for (size_t i = 0; i < items.size(); ++i) {
    if (i > 0) list += i + 1 == items.size() ? " and " : ", ";
    list += items[i];
  }
  return list;
}

}  // namespace ptm
