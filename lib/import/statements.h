#pragma once
// The line syntax that OBJ, MTL and other formats of text share.

#include <functional>
#include <span>
#include <string_view>

#include "formats/common/bytes.h"
#include "lib/asset/left_out.h"

namespace ptm {

using StatementVisitor = std::function<void(std::string_view keyword, std::string_view rest)>;

/// Adds the line's number to what `visit` throws. A line that is a comment has the keyword "#".
void for_each_statement(ByteSpan file, const StatementVisitor& visit);

/// Most comments are prose. One that tells where the model is, or in what unit, is left out.
void account_for_comment(std::string_view text, LeftOut& left_out);

/// It may have a decimal comma, and be NaN or infinite. Throws if it is no number.
double read_number(std::string_view word);

/// Reads up to `numbers.size()` finite numbers, and returns how many there were. Throws if there
/// are fewer than `least`.
size_t read_numbers(std::string_view text, size_t least, std::span<double> numbers);

}  // namespace ptm
