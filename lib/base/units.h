#pragma once
// Quantities as people type and read them. Each parser is empty where the text is not one.

#include <cstdint>
#include <optional>
#include <string>

namespace ptm {

/// "6k", "4M": bytes, in powers of 1024.
std::optional<uint64_t> parse_size(std::string_view text);

/// "56kbit", "2Mbit": in powers of 1000. Gives bytes a second.
std::optional<double> parse_rate(std::string_view text);

/// "50ms", "20s". Gives seconds.
std::optional<double> parse_time(std::string_view text);

/// "1.5 MiB".
std::string format_size(uint64_t bytes);

}  // namespace ptm
