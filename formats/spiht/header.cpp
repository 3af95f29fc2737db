#include "formats/spiht/header.h"

#include <cmath>

namespace ptm::spiht {
namespace {

constexpr double kPsnrSteps = 100;
constexpr size_t kShortestOnCurve = 64;

}  // namespace

std::vector<uint64_t> curve_lengths(uint64_t stream_size) {
  std::vector<uint64_t> lengths = {stream_size};
  while (lengths.front() / 2 >= kShortestOnCurve)
    lengths.insert(lengths.begin(), lengths.front() / 2);
  return lengths;
}

Bytes write_file(const Coding& coding, ByteSpan stream, std::span<const size_t> level_lengths,
                 std::span<const double> psnrs, uint64_t least_size) {
  ByteWriter fields;
  write_coding(fields, coding);
  std::vector<SectionContent> pieces;
  for (size_t level = level_lengths.size(), begin = 0; level-- > 0;) {
    if (level > 0 && level_lengths[level] == level_lengths[level - 1]) continue;
    pieces.push_back({kStreamTag, to_bytes(ByteRange{begin, level_lengths[level]}.of(stream))});
    fields.put(static_cast<uint8_t>(level));
    begin = level_lengths[level];
  }
  for (const double psnr : psnrs)
    fields.put(static_cast<uint16_t>(std::clamp(psnr, 0.0, kMaxPsnr) * kPsnrSteps));
  Format format = kFormat;
  format.version = coding.version;
  Bytes file = write_container(format, fields.bytes(), pieces);
  least_size = std::max(least_size, least_file_size(coding.shape));
  if (file.size() >= least_size) return file;
  fields.grow(least_size - file.size());
  return write_container(format, fields.bytes(), pieces);
}

std::optional<Header> read_header(ByteSpan prefix) {
  const std::optional<Index> index = read_index(kFormat, prefix);
  if (!index) return std::nullopt;
  ByteReader fields(index->fields);
  Header header{read_coding(fields, index->version), index->all(kStreamTag)};
  check_file_size(header.coding.shape, index->file_size());
  expect(!header.pieces.empty(), "there is no stream");
  const uint64_t begin = header.pieces.front().range.begin;
  uint64_t end = begin;
  uint32_t levels_left = header.coding.shape.level_count();
  header.level_ends.resize(levels_left);
  for (const Section& piece : header.pieces) {
    expect(piece.range.begin == end, "another section interrupts the stream");
    end = piece.range.end;
    for (const uint32_t finest = fields.varint_below(levels_left); levels_left > finest;)
      header.level_ends[--levels_left] = end;
  }
  expect(levels_left == 0, "the stream does not reach level 0");
  for (const uint64_t length : curve_lengths(end - begin))
    header.curve.push_back({begin + length, fields.get<uint16_t>() / kPsnrSteps});
  return header;
}

Header whole_header(ByteSpan prefix) {
  std::optional<Header> header = read_header(prefix);
  if (!header) throw_cut_index();
  return *std::move(header);
}

}  // namespace ptm::spiht
