#include "formats/scene/names.h"

#include <algorithm>

#include "formats/common/hash.h"

namespace ptm::scene {

std::string file_name_for(ByteSpan content, std::string_view ending) {
  return content_name(content) + std::string(ending);
}

bool is_content_name(std::string_view name) {
  constexpr size_t kHashDigits = 16;
  constexpr size_t kLongestEnding = 8;
  return name.size() > kHashDigits + 1 && name.size() <= kHashDigits + 1 + kLongestEnding &&
         name.find_first_not_of("0123456789abcdef") == kHashDigits && name[kHashDigits] == '.' &&
         std::ranges::all_of(name.substr(kHashDigits + 1),
                             [](char c) { return c >= 'a' && c <= 'z'; });
}

std::string checked_name(std::string_view name) {
  expect(is_content_name(name), "the scene names a file that is not of its folder");
  return std::string(name);
}

void check_content(std::string_view name, ByteSpan content) {
  if (name.starts_with(content_name(content))) return;
  throw FormatError(FormatError::Kind::corrupt,
                    "corrupt or truncated: it does not match the checksum in its name");
}

}  // namespace ptm::scene
