#include "formats/common/error.h"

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

}  // namespace ptm
