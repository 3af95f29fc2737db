#include "formats/ptm/header.h"

#include <fmt/core.h>

namespace ptm::lossless {

std::optional<Header> read_header(ByteSpan prefix) {
  if (as_text(prefix).starts_with("PTM_1.")) {
    throw_unsupported("a Polynomial Texture Map, which only shares the ending .ptm");
  }
  const std::optional<Index> index = read_index(kFormat, prefix);
  if (!index) return std::nullopt;
  ByteReader fields(index->fields);
  Header header{index->version, read_shape(fields), index->all(kLevelTag)};
  expect(header.levels.size() == header.shape.level_count(), "the levels do not match the size");
  std::ranges::reverse(header.levels);
  return header;
}

Header whole_header(ByteSpan prefix) {
  std::optional<Header> header = read_header(prefix);
  if (!header) throw_cut_index();
  return *std::move(header);
}

void check_level_is_there(uint32_t level, uint64_t end, uint64_t size) {
  if (size < end)
    throw_truncated(fmt::format("level {} needs {} bytes, and {} are there", level, end, size));
}

}  // namespace ptm::lossless
