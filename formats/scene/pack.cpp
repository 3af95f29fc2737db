#include "formats/scene/pack.h"

#include <algorithm>

#include "formats/common/hash.h"
#include "formats/common/limits.h"
#include "formats/scene/names.h"

namespace ptm::scene {
namespace {

constexpr char kRecordsTag = 'R';
/// Bounds what a host that ignores ranges sends for one request.
constexpr size_t kPackSize = size_t{1} << 20;
constexpr uint32_t kMaxPacks = 65'535;

}  // namespace

size_t Shelf::pack_at(uint64_t address) const {
  return static_cast<size_t>(std::ranges::upper_bound(packs, address, {}, &Pack::end) -
                             packs.begin());
}

Extent Shelf::locate(ByteRange addresses) const {
  const size_t index = pack_at(addresses.begin);
  expect(index < packs.size() && addresses.end <= packs[index].end, "a record is in no pack");
  const uint64_t begin =
      packs[index].offset + addresses.begin - (index == 0 ? 0 : packs[index - 1].end);
  return {packs[index].file, {begin, begin + addresses.size()}};
}

void write_shelf(ByteWriter& out, const Shelf& shelf) {
  out.varint(shelf.packs.size());
  uint64_t begin = 0;
  for (const auto& [file, offset, end] : shelf.packs) {
    out.sized(as_bytes(file));
    out.varint(offset);
    out.varint(end - begin);
    begin = end;
  }
}

Shelf read_shelf(ByteReader& reader) {
  Shelf shelf;
  for (uint32_t left = within_limit(reader.count(), kMaxPacks, "packs"); left > 0; --left) {
    shelf.packs.push_back({checked_name(as_text(reader.sized())), reader.varint_below(UINT32_MAX),
                           shelf.size() + reader.varint_below(UINT32_MAX)});
  }
  return shelf;
}

ByteRange ShelfWriter::add(ByteSpan records) {
  if (records.empty()) return {size_, size_};
  if (packs_.empty() || packs_.back().size() + records.size() > kPackSize) packs_.emplace_back();
  packs_.back().insert(packs_.back().end(), records.begin(), records.end());
  size_ += records.size();
  return {size_ - records.size(), size_};
}

Shelf ShelfWriter::finish(std::vector<NamedFile>& files) && {
  Shelf shelf;
  for (Bytes& records : packs_) {
    const size_t size = records.size();
    Bytes file = write_container(kPackFormat, {}, {{kRecordsTag, std::move(records)}});
    shelf.packs.push_back(
        {file_name_for(file, kPackEnding), file.size() - size, shelf.size() + size});
    files.push_back({shelf.packs.back().file, std::move(file)});
  }
  return shelf;
}

Bytes sealed(ByteSpan content, uint64_t seed) {
  ByteWriter out;
  out.append(content);
  out.put(checksum(content, seed));
  return out.take();
}

ByteSpan unsealed(ByteSpan record, uint64_t seed) {
  expect(record.size() >= sizeof(uint32_t), "a record is too short");
  const ByteSpan content = record.first(record.size() - sizeof(uint32_t));
  expect(ByteReader(record.subspan(content.size())).get<uint32_t>() == checksum(content, seed),
         "a record fails its checksum");
  return content;
}

}  // namespace ptm::scene
