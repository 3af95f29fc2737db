#pragma once
// The envelope that every binary format shares; see SPEC.md beside this file.

#include <optional>
#include <string_view>
#include <vector>

#include "formats/common/bytes.h"

namespace ptm {

struct Format {
  std::string_view name;
  std::string_view magic;  ///< Four bytes.
  uint8_t version;
  std::string_view tags;  ///< The sections that this version knows.

  [[nodiscard]] bool matches(ByteSpan prefix) const { return as_text(prefix).starts_with(magic); }
};

struct Section {
  char tag = 0;
  ByteRange range;
  uint32_t checksum = 0;

  /// Returns `content`, which should be this section's bytes, or throws.
  [[nodiscard]] ByteSpan verified(ByteSpan content) const;
};

struct Index {
  uint8_t version = 0;
  Bytes fields;  ///< The format's own header.
  std::vector<Section> sections;
  uint64_t size = 0;  ///< Where the first section begins.

  [[nodiscard]] uint64_t file_size() const {
    return sections.empty() ? size : sections.back().range.end;
  }
  [[nodiscard]] std::vector<Section> all(char tag) const;
  /// The one section with this tag; throws if there is none.
  [[nodiscard]] Section only(char tag) const;
};

struct SectionContent {
  char tag = 0;
  Bytes bytes;
};

Bytes write_container(const Format& format, ByteSpan fields, std::vector<SectionContent> sections);

/// Empty while `prefix` is too short to hold the index.
std::optional<Index> read_index(const Format& format, ByteSpan prefix);

/// For a prefix that is too short, where no more bytes will come.
[[noreturn]] void throw_cut_index();

/// Reads the index of a whole file, and checks its length and every checksum.
Index read_container(const Format& format, ByteSpan file);

}  // namespace ptm
