#include "formats/cells/links.h"

#include <cmath>
#include <set>

#include "formats/entropy/numbers.h"

namespace ptm {
namespace {

/// Codes which of some things each cell sees, and how much of each, by what the cells before saw.
class SightTable {
 public:
  explicit SightTable(size_t things) : columns_(things) {}

  template <class Coder>
  bool code_seen(Coder& coder, size_t thing, bool seen) {
    Column& column = columns_[thing];
    const uint32_t change = thing == 0 ? 0 : columns_[thing - 1].history % 4;
    const uint32_t size = std::min<uint32_t>(column.coverage.root, 2);
    seen = code_flag(coder, seen_[column.history % 4][change % 3][size], seen);
    column.history = (2 * column.history) + (seen ? 1 : 0);
    return seen;
  }

  template <class Coder>
  Coverage code_coverage(Coder& coder, size_t thing, Coverage coverage) {
    Column& column = columns_[thing];
    uint8_t& last = column.coverage.root;
    NumberModel& model = coverage_[std::min<size_t>(std::bit_width(last), coverage_.size() - 1)];
    last = static_cast<uint8_t>(model.code_near(coder, last, coverage.root, Coverage::kWhole + 1));
    return column.coverage;
  }

  template <class Coder>
  Footprint code_footprint(Coder& coder, size_t thing, Footprint footprint) {
    uint8_t& last = columns_[thing].footprint.code;
    last =
        static_cast<uint8_t>(footprint_.code_near(coder, last, footprint.code, Footprint::kCount));
    return {last};
  }

 private:
  struct Column {
    uint32_t history = 0;  ///< A bit for each cell so far; the lowest is the latest's.
    Coverage coverage;
    Footprint footprint;
  };

  std::vector<Column> columns_;
  std::array<std::array<std::array<Estimate, 3>, 3>, 4> seen_{};
  std::array<NumberModel, 5> coverage_{};
  NumberModel footprint_;
};

std::vector<uint32_t> materials_in(std::span<const CellLinks> links) {
  std::set<uint32_t> materials;
  for (const CellLinks& cell : links) {
    for (const MaterialHint& hint : cell.materials) materials.insert(hint.material);
  }
  return {materials.begin(), materials.end()};
}

/// For a decoder, each of `known` is empty.
template <class Coder>
std::vector<CellLinks> code_links(Coder& coder, std::span<const CellLinks> known,
                                  uint32_t first_cell, Linkable scene) {
  const bool hinted = code_bits(coder, 1, known.front().coverage.empty() ? 0 : 1) == 1;
  const std::vector<uint32_t> seen = ListModel().code(coder, seen_from(known), 0, scene.cells);
  const std::vector<uint32_t> materials =
      ListModel().code(coder, materials_in(known), 0, scene.materials);
  ListModel neighbours;
  SightTable of_cells(seen.size());
  SightTable of_materials(materials.size());
  std::vector<CellLinks> found;
  for (const CellLinks& cell : known) {
    const auto number = static_cast<uint32_t>(first_cell + found.size());
    CellLinks& links = found.emplace_back();
    links.neighbours = neighbours.code(coder, cell.neighbours, number, scene.cells);
    for (size_t i = 0; i < seen.size(); ++i) {
      const size_t next = links.pvs.size();
      if (!of_cells.code_seen(coder, i, next < cell.pvs.size() && cell.pvs[next] == seen[i]))
        continue;
      links.pvs.push_back(seen[i]);
      if (!hinted) continue;
      links.coverage.push_back(of_cells.code_coverage(
          coder, i, next < cell.coverage.size() ? cell.coverage[next] : Coverage()));
    }
    for (size_t i = 0; i < materials.size(); ++i) {
      const size_t next = links.materials.size();
      const bool listed =
          next < cell.materials.size() && cell.materials[next].material == materials[i];
      if (!of_materials.code_seen(coder, i, listed)) continue;
      const MaterialHint hint = listed ? cell.materials[next] : MaterialHint();
      links.materials.push_back({materials[i], of_materials.code_coverage(coder, i, hint.coverage),
                                 of_materials.code_footprint(coder, i, hint.footprint)});
    }
    expect(!hinted || std::ranges::any_of(links.coverage, &Coverage::root),
           "a cell covers nothing");
  }
  return found;
}

}  // namespace

Coverage Coverage::of(double share) {
  return {static_cast<uint8_t>(std::lround(kWhole * std::sqrt(share)))};
}

Footprint Footprint::of(double octaves) {
  return {static_cast<uint8_t>(std::clamp(std::round((2 * octaves) + kOne), 0.0, kCount - 1.0))};
}

std::vector<double> CellLinks::ach() const {
  double all = 0;
  for (const Coverage& seen : coverage) all += seen.share();
  std::vector<double> shares;
  shares.reserve(coverage.size());
  for (const Coverage& seen : coverage) shares.push_back(seen.share() / all);
  return shares;
}

std::vector<uint32_t> seen_from(std::span<const CellLinks> links) {
  std::vector<uint32_t> seen;
  for (const CellLinks& cell : links) {
    std::vector<uint32_t> more;
    std::ranges::set_union(seen, cell.pvs, std::back_inserter(more));
    seen = std::move(more);
  }
  return seen;
}

void write_links(ByteWriter& out, std::span<const CellLinks> links, uint32_t first_cell) {
  RangeEncoder coder;
  code_links(coder, links, first_cell, {});
  write_coded(out, coder);
}

std::vector<CellLinks> read_links(ByteReader& reader, CellRun run, Linkable scene) {
  RangeDecoder coder = read_coded(reader);
  return code_links(coder, std::vector<CellLinks>(run.count), run.first, scene);
}

uint32_t count_links(std::span<const CellLinks> links, uint32_t earlier) {
  uint64_t count = earlier;
  for (const CellLinks& cell : links)
    count += cell.neighbours.size() + cell.pvs.size() + cell.materials.size();
  return within_limit(count, kMaxLinks, "links of cells to cells and materials");
}

}  // namespace ptm
