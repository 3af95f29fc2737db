#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "formats/common/bytes.h"

namespace ptm {

/// A start tag, which knows what has been asked of it. Names are without their prefixes.
class XmlTag {
 public:
  struct Attribute {
    std::string_view name;
    std::string_view value;
    bool is_taken = false;
  };

  std::optional<std::string_view> take(std::string_view attribute);
  /// These throw if there is none, or it is not a number.
  double number(std::string_view attribute);
  uint32_t index(std::string_view attribute, std::optional<uint32_t> fallback = {});

  std::string_view name;
  std::vector<Attribute> attributes;
};

struct XmlHandlers {
  /// Returns whether to go on into the element. If not, nothing more is said of it.
  std::function<bool(XmlTag&)> start;
  /// With the text since the last tag.
  std::function<void(std::string_view name, std::string_view text)> end = [](std::string_view,
                                                                             std::string_view) {};
};

/// Adds the line's number to what is thrown.
void parse_xml(ByteSpan file, const XmlHandlers& handlers);

}  // namespace ptm
