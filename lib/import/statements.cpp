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

}  // namespace

void for_each_statement(ByteSpan file,
                        const std::function<void(std::string_view, std::string_view)>& visit) {
  const std::string content = decode_text(file);
  std::string joined;
  size_t number = 0;
  for (std::string_view text = content; !text.empty();) {
    std::string_view line = take_line(text);
    ++number;
    if (line.empty() || line.front() == '#') continue;
    // A backslash goes on to the next line, but not where it ends a Windows folder's name.
    const auto continues = [](std::string_view part) {
      return part.ends_with(" \\") || (part.starts_with("f ") && part.ends_with('\\'));
    };
    if (continues(line)) {
      for (joined = line; continues(joined) && !text.empty(); ++number) {
        joined.back() = ' ';
        joined += take_line(text);
      }
      line = joined;
    }
    try {
      const std::string_view keyword = take_word(line);
      visit(keyword, trimmed(line));
    } catch (const Error& error) {
      throw Error(fmt::format("line {}: {}", number, error.what()));
    }
  }
}

size_t read_numbers(std::string_view text, size_t least, std::span<double> numbers) {
  size_t count = 0;
  for (std::string_view word;
       count < numbers.size() && !(word = take_word(text)).empty() && word[0] != '#';) {
    std::optional<double> number = parse_number(word);
    if (!number && std::ranges::count(word, ',') == 1) {
      // Written in a locale with decimal commas. Nothing else in these files has a comma.
      std::string dotted(word);
      std::ranges::replace(dotted, ',', '.');
      number = parse_number(dotted);
    }
    if (!number) throw Error(fmt::format("'{}' is not a number", word.substr(0, 40)));
    if (!std::isfinite(*number)) throw Error(fmt::format("'{}' is NaN or infinite", word));
    numbers[count++] = *number;
  }
  if (count < least)
    throw Error(fmt::format("expected {} numbers, found {}; is the file cut short?", least, count));
  return count;
}

}  // namespace ptm
