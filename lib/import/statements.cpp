#include "lib/import/statements.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "lib/base/error.h"
#include "lib/base/text.h"

namespace ptm {
namespace {

std::string_view take_line(std::string_view& text) {
  const auto* end = std::ranges::find_if(text, [](char c) { return c == '\n' || c == '\r'; });
  const std::string_view line(text.begin(), end);
  text.remove_prefix(line.size());
  text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<size_t>(1, text.size()));
  return trimmed(line);
}

/// Text that went through a web page, or was joined from several files, has blanks of other kinds.
std::string with_plain_blanks(std::string text) {
  for (const std::string_view blank : {"\u00A0", "\uFEFF", "\u200B"}) {
    if (text.find(blank) == std::string::npos) continue;
    size_t size = 0;
    for (size_t at = 0; at < text.size();) {
      const bool is_blank = std::string_view(text).substr(at).starts_with(blank);
      text[size++] = is_blank ? ' ' : text[at];
      at += is_blank ? blank.size() : 1;
    }
    text.resize(size);
  }
  // Padding, or the end mark of DOS.
  text.resize(text.find_last_not_of(std::string_view("\0\x1A", 2)) + 1);
  return text;
}

}  // namespace

void for_each_statement(ByteSpan file, const StatementVisitor& visit) {
  const std::string content = with_plain_blanks(decode_text(file));
  std::string joined;
  size_t number = 0;
  for (std::string_view text = content; !text.empty();) {
    std::string_view line = take_line(text);
    ++number;
    if (line.empty()) continue;
    const bool is_comment = line.front() == '#';
    // A backslash goes on to the next line, but not where it ends a Windows folder's name.
    const auto continues = [](std::string_view part) {
      return part.ends_with(" \\") || ((part[0] == 'f' || part[0] == 'v') && part.ends_with('\\'));
    };
    if (!is_comment && continues(line)) {
      for (joined = line; continues(joined) && !text.empty(); ++number) {
        joined.back() = ' ';
        joined += take_line(text);
      }
      line = joined;
    }
    try {
      const std::string_view keyword = is_comment ? "#" : take_word(line);
      visit(keyword, trimmed(line.substr(is_comment ? 1 : 0)));
    } catch (const Error& error) {
      throw Error(fmt::format("line {}: {}", number, error.what()));
    }
  }
}

void account_for_comment(std::string_view text, LeftOut& left_out) {
  constexpr auto kPlacing = std::to_array<std::string_view>(
      {"offset", "shift", "origin", "epsg", "crs", "srs", "projcs", "coordinate_system", "scale"});
  constexpr size_t kEnoughToTell = 80;
  const std::string start = folded(text.substr(0, kEnoughToTell));
  // The first or the second word: further on, it is more likely prose.
  std::string_view rest = start;
  take_word(rest);
  take_word(rest);
  const std::string_view words = std::string_view(start).substr(0, start.size() - rest.size());
  const auto has = [&](std::string_view word) {
    return words.find(word) != std::string_view::npos;
  };
  if (std::ranges::any_of(kPlacing, has) && !has("original") && !start.starts_with("object") &&
      start.find_first_of("123456789") != std::string::npos) {
    left_out.add("the comment " + in_quotes(text));
  } else if (has("unit") || start.starts_with("file units")) {
    left_out.add_minor("the comment " + in_quotes(text));
  }
}

double read_number(std::string_view word) {
  std::optional<double> number = parse_number(word);
  if (!number && std::ranges::count(word, ',') == 1) {
    // Written in a locale with decimal commas. Nothing else in these files has a comma.
    std::string dotted(word);
    std::ranges::replace(dotted, ',', '.');
    number = parse_number(dotted);
  }
  // As older compilers for Windows print it.
  if (!number && word.find("1.#") < 2) return NAN;
  if (!number) throw Error(in_quotes(word) + " is not a number");
  return *number;
}

size_t read_numbers(std::string_view text, size_t least, std::span<double> numbers) {
  size_t count = 0;
  for (std::string_view word;
       count < numbers.size() && !(word = take_word(text)).empty() && word[0] != '#';) {
    const double number = read_number(word);
    if (!std::isfinite(number)) throw Error(in_quotes(word) + " is NaN or infinite");
    numbers[count++] = number;
  }
  if (count < least)
    throw Error(fmt::format("expected {} numbers, found {}; is the file cut short?", least, count));
  return count;
}

}  // namespace ptm
