#include "lib/import/xml.h"

#include <expat.h>
#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "lib/base/error.h"
#include "lib/base/text.h"
#include "lib/import/parts.h"
#include "lib/import/statements.h"

namespace ptm {
namespace {

std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

class XmlParser {
 public:
  explicit XmlParser(const XmlHandlers& handlers) : handlers_(handlers) {
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(
        parser_.get(),
        [](void* self, const char* name, const char** attributes) {
          guarded(self, [&](XmlParser& parser) { parser.start(name, attributes); });
        },
        [](void* self, const char* name) {
          guarded(self, [&](XmlParser& parser) { parser.end(name); });
        });
    XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* text, int size) {
      guarded(self,
              [&](XmlParser& parser) { parser.text_.append(text, static_cast<size_t>(size)); });
    });
    // Entities could make a small file stand for a huge one.
    XML_SetStartDoctypeDeclHandler(
        parser_.get(), [](void* self, const char*, const char*, const char*, int) {
          guarded(self, [](XmlParser&) { throw Error("a DOCTYPE is not allowed"); });
        });
  }

  void parse(std::string_view text) {
    constexpr size_t kStep = 1 << 24;
    for (bool is_last = false; !is_last;) {
      const std::string_view part = text.substr(0, kStep);
      text.remove_prefix(part.size());
      is_last = text.empty();
      if (XML_Parse(parser_.get(), part.data(), static_cast<int>(part.size()), is_last ? 1 : 0) ==
          XML_STATUS_OK)
        continue;
      throw Error(fmt::format(
          "line {}: {}", XML_GetCurrentLineNumber(parser_.get()),
          failure_.empty() ? XML_ErrorString(XML_GetErrorCode(parser_.get())) : failure_.c_str()));
    }
  }

 private:
  /// Nothing may be thrown through Expat.
  template <class Work>
  static void guarded(void* handle, const Work& work) {
    XmlParser& self = *static_cast<XmlParser*>(handle);
    try {
      if (self.failure_.empty()) work(self);
    } catch (const std::exception& error) {
      self.failure_ = cause_of(error);
      XML_StopParser(self.parser_.get(), XML_FALSE);
    }
  }

  void start(const char* name, const char** attributes) {
    text_.clear();
    tag_.name = local_name(name);
    tag_.attributes.clear();
    for (; *attributes != nullptr; attributes += 2) {
      if (!std::string_view(attributes[0]).starts_with("xml"))
        tag_.attributes.push_back({local_name(attributes[0]), attributes[1]});
    }
    if (skipped_depth_ > 0 || !handlers_.start(tag_)) ++skipped_depth_;
  }

  void end(const char* name) {
    if (skipped_depth_ > 0) {
      --skipped_depth_;
    } else {
      handlers_.end(local_name(name), text_);
    }
    text_.clear();
  }

  const XmlHandlers& handlers_;
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_{XML_ParserCreate(nullptr),
                                                                       XML_ParserFree};
  XmlTag tag_;
  std::string text_;
  std::string failure_;
  size_t skipped_depth_ = 0;
};

}  // namespace

std::optional<std::string_view> XmlTag::take(std::string_view attribute) {
  const auto found = std::ranges::find(attributes, attribute, &Attribute::name);
  if (found == attributes.end()) return std::nullopt;
  found->is_taken = true;
  return trimmed(found->value);
}

double XmlTag::number(std::string_view attribute) {
  const std::optional<std::string_view> text = take(attribute);
  if (!text) throw Error(fmt::format("a {} has no {}", name, attribute));
  return read_number(*text);
}

uint32_t XmlTag::index(std::string_view attribute, std::optional<uint32_t> fallback) {
  return fallback && take(attribute).value_or("").empty() ? *fallback
                                                          : point_index(number(attribute));
}

void parse_xml(ByteSpan file, const XmlHandlers& handlers) {
  XmlParser(handlers).parse(as_text(file));
}

}  // namespace ptm
