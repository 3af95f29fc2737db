#include "tests/fuzz/parts.h"

#include "formats/common/hash.h"
#include "formats/common/zstd.h"

namespace ptm::fuzz {
namespace {

constexpr std::string_view kSeparator = "\n--part--\n";

}  // namespace

std::vector<ByteSpan> split(ByteSpan input, size_t least) {
  std::vector<ByteSpan> parts;
  for (size_t end = 0; (end = as_text(input).find(kSeparator)) != std::string_view::npos;) {
    parts.push_back(input.first(end));
    input = input.subspan(end + kSeparator.size());
  }
  parts.push_back(input);
  parts.resize(std::max(parts.size(), least));
  return parts;
}

Bytes join(std::span<const Bytes> parts) {
  ByteWriter out;
  for (const Bytes& part : parts) {
    if (&part != parts.data()) out.append(as_bytes(kSeparator));
    out.append(part);
  }
  return out.take();
}

Bytes container_of(const Format& format, std::span<const ByteSpan> parts, char compressed) {
  std::vector<SectionContent> sections;
  for (const ByteSpan part : parts.subspan(1)) {
    if (part.empty()) continue;
    const auto tag = static_cast<char>(part[0]);
    const ByteSpan content = part.subspan(1);
    sections.push_back({tag, tag == compressed ? zstd_compress(content, 1) : to_bytes(content)});
  }
  return write_container(format, parts[0], std::move(sections));
}

std::vector<Bytes> parts_of(const Format& format, ByteSpan file, char compressed) {
  const Index index = read_container(format, file);
  std::vector<Bytes> parts = {index.fields};
  for (const Section& section : index.sections) {
    const ByteSpan content = section.range.of(file);
    ByteWriter part;
    part.put(section.tag);
    part.append(section.tag == compressed ? zstd_decompress(content, UINT32_MAX)
                                          : to_bytes(content));
    parts.push_back(part.take());
  }
  return parts;
}

void reseal(Bytes& bytes, ByteRange range, uint64_t seed) {
  if (range.begin > range.end || range.end > bytes.size() || range.size() < sizeof(uint32_t))
    return;
  range.end -= sizeof(uint32_t);
  const uint32_t sum = checksum(range.of(bytes), seed);
  std::memcpy(&bytes[range.end], &sum, sizeof sum);
}

}  // namespace ptm::fuzz
