#pragma once
// The parts of RFC 9110 that a file server needs, apart from any socket.

#include <string_view>

#include "formats/common/bytes.h"

namespace ptm::http {

struct RangeAnswer {
  enum class Kind : uint8_t { whole, part, unsatisfiable };
  Kind kind = Kind::whole;
  ByteRange range;
};

/// For a Range header. One that is malformed, or asks for several ranges, gets the whole file.
RangeAnswer answer_range(std::string_view header, uint64_t file_size);

/// Whether an If-None-Match header names the tag.
bool names_tag(std::string_view header, std::string_view tag);

/// For the value of Accept-Encoding.
bool accepts_gzip(std::string_view header);

std::string_view content_type(std::string_view file_name);

}  // namespace ptm::http
