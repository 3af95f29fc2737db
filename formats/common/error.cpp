#include "formats/common/error.h"

#include <fmt/core.h>

namespace ptm {

void throw_truncated(const std::string& detail) {
  throw FormatError(FormatError::Kind::truncated, "truncated: " + detail);
}

void throw_corrupt(const std::string& detail) {
  throw FormatError(FormatError::Kind::corrupt, "corrupt: " + detail);
}

void throw_unsupported(const std::string& detail) {
  throw FormatError(FormatError::Kind::unsupported, "unsupported: " + detail);
}

void check_version(std::string_view format, uint64_t version, int newest) {
  expect(version != 0, "there is no version 0");
  if (version <= static_cast<uint64_t>(newest)) return;
  throw_unsupported(fmt::format("{} version {} is newer than this release reads ({}); upgrade ptm",
                                format, version, newest));
}

}  // namespace ptm
