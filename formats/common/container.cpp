#include "formats/common/container.h"

#include <fmt/core.h>

#include <algorithm>

#include "formats/common/hash.h"

namespace ptm {
namespace {

constexpr size_t kMagicSize = 4;
constexpr size_t kLeadSize = kMagicSize + sizeof(uint8_t) + sizeof(uint32_t);
constexpr uint32_t kMaxIndexSize = 1U << 26;
constexpr uint64_t kMaxFileSize = uint64_t{1} << 48;

bool is_optional(char tag) { return tag >= 'a' && tag <= 'z'; }

void check_identity(const Format& format, ByteSpan prefix) {
  if (!format.magic.starts_with(as_text(prefix).substr(0, kMagicSize))) {
    throw FormatError(FormatError::Kind::unsupported, fmt::format("not a {} file", format.name));
  }
  if (prefix.size() > kMagicSize) check_version(format.name, prefix[kMagicSize], format.version);
}

std::vector<Section> read_sections(const Format& format, ByteReader& reader, uint64_t begin) {
  std::vector<Section> sections;
  while (reader.remaining() > 0) {
    const auto tag = reader.get<char>();
    if (!is_optional(tag) && format.tags.find(tag) == std::string_view::npos) {
      throw_unsupported(fmt::format("the required section '{}' is unknown; upgrade ptm", tag));
    }
    const uint64_t size = reader.varint();
    expect(size <= kMaxFileSize - begin, "a section is too long");
    sections.push_back({tag, {begin, begin + size}, reader.get<uint32_t>()});
    begin += size;
  }
  return sections;
}

}  // namespace

ByteSpan Section::verified(ByteSpan content) const {
  if (content.size() != range.size() || ptm::checksum(content) != checksum) {
    throw_corrupt(fmt::format("bytes {} to {} fail their checksum", range.begin, range.end));
  }
  return content;
}

std::vector<Section> Index::all(char tag) const {
  std::vector<Section> found = sections;
  std::erase_if(found, [&](const Section& section) { return section.tag != tag; });
  return found;
}

Section Index::only(char tag) const {
  const std::vector<Section> found = all(tag);
  if (found.size() != 1) throw_corrupt(fmt::format("there must be one section '{}'", tag));
  return found.front();
}

Bytes write_container(const Format& format, ByteSpan fields, std::vector<SectionContent> sections) {
  ByteWriter entries;
  entries.sized(fields);
  size_t content_size = 0;
  for (const SectionContent& section : sections) {
    entries.put(section.tag);
    entries.varint(section.bytes.size());
    entries.put(checksum(section.bytes));
    content_size += section.bytes.size();
  }
  ByteWriter index;
  index.append(as_bytes(format.magic));
  index.put(format.version);
  index.put(static_cast<uint32_t>(kLeadSize + entries.bytes().size() + sizeof(uint32_t)));
  index.append(entries.bytes());
  index.put(checksum(index.bytes()));

  Bytes file = index.take();
  file.reserve(file.size() + content_size);
  for (SectionContent& section : sections) {
    const Bytes content = std::move(section.bytes);
    file.insert(file.end(), content.begin(), content.end());
  }
  return file;
}

std::optional<Index> read_index(const Format& format, ByteSpan prefix) {
  check_identity(format, prefix);
  if (prefix.size() < kLeadSize) return std::nullopt;
  ByteReader lead(prefix.subspan(kMagicSize));
  Index index{.version = lead.get<uint8_t>(), .size = lead.get<uint32_t>()};
  expect(index.size > kLeadSize + sizeof(uint32_t) && index.size <= kMaxIndexSize,
         "the index has an impossible size");
  if (prefix.size() < index.size) return std::nullopt;

  const ByteSpan covered = ByteRange{0, index.size - sizeof(uint32_t)}.of(prefix);
  expect(ByteReader(prefix.subspan(covered.size())).get<uint32_t>() == checksum(covered),
         "the index fails its checksum");
  ByteReader entries(covered.subspan(kLeadSize));
  index.fields = to_bytes(entries.sized());
  index.sections = read_sections(format, entries, index.size);
  return index;
}

void throw_cut_index() { throw_truncated("the file ends within its index"); }

Index read_container(const Format& format, ByteSpan file) {
  std::optional<Index> index = read_index(format, file);
  if (!index) throw_cut_index();
  if (file.size() < index->file_size()) {
    throw_truncated(fmt::format("{} of {} bytes are there", file.size(), index->file_size()));
  }
  expect(file.size() == index->file_size(), "there are bytes after the last section");
  for (const Section& section : index->sections) (void)section.verified(section.range.of(file));
  return *std::move(index);
}

}  // namespace ptm
