#pragma once
// The line syntax that OBJ and MTL share.

#include <functional>
#include <span>
#include <string_view>

#include "formats/common/bytes.h"

namespace ptm {

/// Calls `visit(keyword, rest)` for each statement, and adds the line's number to what it throws.
void for_each_statement(ByteSpan file,
                        const std::function<void(std::string_view, std::string_view)>& visit);

/// Reads up to `numbers.size()` finite numbers, and returns how many there were. Throws if there
/// are fewer than `least`.
size_t read_numbers(std::string_view text, size_t least, std::span<double> numbers);

}  // namespace ptm
