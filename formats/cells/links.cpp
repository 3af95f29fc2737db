#include "formats/cells/links.h"

#include <numeric>

#include "formats/common/bits.h"

namespace ptm {
namespace {

void write_ascending(BitWriter& bits, const std::vector<uint32_t>& cells) {
  bits.golomb(static_cast<uint32_t>(cells.size()));
  uint32_t next = 0;
  for (const uint32_t cell : cells) {
    bits.golomb(cell - next);
    next = cell + 1;
  }
}

std::vector<uint32_t> read_ascending(BitReader& bits, uint32_t cell_count) {
  const uint32_t count = bits.golomb();
  expect(count <= cell_count, "a list has more cells than there are");
  std::vector<uint32_t> cells(count);
  uint32_t next = 0;
  for (uint32_t& cell : cells) {
    cell = next + bits.golomb();
    expect(cell < cell_count, "a cell is out of range");
    next = cell + 1;
  }
  return cells;
}

double total(const std::vector<uint32_t>& counts) {
  return std::accumulate(counts.begin(), counts.end(), 0.0);
}

}  // namespace

std::vector<double> CellLinks::ach() const {
  const double all = total(coverage);
  std::vector<double> shares;
  shares.reserve(coverage.size());
  for (const uint32_t pixels : coverage) shares.push_back(pixels / all);
  return shares;
}

void write_links(ByteWriter& out, const CellLinks& links) {
  BitWriter bits;
  write_ascending(bits, links.neighbours);
  write_ascending(bits, links.pvs);
  bits.put(links.coverage.empty() ? 0 : 1, 1);
  for (const uint32_t pixels : links.coverage) bits.golomb(pixels);
  out.sized(bits.take());
}

CellLinks read_links(ByteReader& reader, uint32_t cell_count) {
  BitReader bits(reader.sized());
  CellLinks links{read_ascending(bits, cell_count), read_ascending(bits, cell_count)};
  if (bits.get(1) == 1) {
    links.coverage.resize(links.pvs.size());
    for (uint32_t& pixels : links.coverage) pixels = bits.golomb();
    expect(total(links.coverage) > 0, "a cell covers nothing");
  }
  return links;
}

}  // namespace ptm
