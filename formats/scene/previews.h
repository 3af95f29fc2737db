#pragma once
// The start of each texture file, all in one, so that the first frame takes a single request.

#include "formats/common/container.h"

namespace ptm::scene {

inline constexpr char kPreviewTag = 'P';
inline constexpr Format kPreviewsFormat{"scene previews", "\x89PPV", 1, "P"};
inline constexpr std::string_view kPreviewsEnding = ".previews";

/// A prefix for each texture; empty for those that no first frame needs.
inline Bytes encode_previews(std::vector<Bytes> prefixes) {
  std::vector<SectionContent> sections;
  sections.reserve(prefixes.size());
  for (Bytes& prefix : prefixes) sections.push_back({kPreviewTag, std::move(prefix)});
  return write_container(kPreviewsFormat, {}, std::move(sections));
}

/// The prefixes, as parts of `file`.
inline std::vector<ByteSpan> decode_previews(ByteSpan file, size_t texture_count) {
  std::vector<ByteSpan> prefixes;
  for (const Section& section : read_container(kPreviewsFormat, file).all(kPreviewTag)) {
    prefixes.push_back(section.range.of(file));
  }
  expect(prefixes.size() == texture_count, "the previews do not match the textures");
  return prefixes;
}

}  // namespace ptm::scene
