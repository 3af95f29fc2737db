#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/common/bytes.h"

namespace ptm {

/// UTF-8 without a byte-order mark, from text in UTF-8, UTF-16, UTF-32 or Windows-1252.
std::string decode_text(ByteSpan bytes);

/// A form in which names that differ only in case or Unicode composition are equal.
std::string folded(std::string_view name);

std::string_view trimmed(std::string_view text);

/// Takes the first word off `text`; empty if there is none.
std::string_view take_word(std::string_view& text);

/// The whole of `word` as a number, which may be infinite or NaN.
std::optional<double> parse_number(std::string_view word);

/// "%20" becomes a space. A "%" that starts no code stays.
std::string percent_decoded(std::string_view text);

/// For XML or HTML content or an attribute in double quotes, in UTF-8 and without control
/// characters.
std::string xml_escaped(std::string_view text);

/// The start of some of a user's text, for a message: in single quotes, in UTF-8 and without
/// control characters.
std::string in_quotes(std::string_view text);

/// "a, b and c".
std::string listed(const std::vector<std::string>& items);

}  // namespace ptm
