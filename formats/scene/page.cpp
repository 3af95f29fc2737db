#include "formats/scene/page.h"

#include <numeric>
#include <set>
#include <utility>

#include "formats/entropy/numbers.h"

namespace ptm::scene {
namespace {

/// Which pieces are listed follows from the links, so only their addresses and shapes are coded.
/// For a decoder, `known` is empty.
template <class Coder>
std::vector<PieceEntry> code_directory(Coder& coder, std::span<const CellLinks> links,
                                       std::span<const PieceEntry> known, const Map& map) {
  std::vector<uint32_t> cells = seen_from(links);
  if (links.empty()) {
    cells.resize(map.cell_count());
    std::iota(cells.begin(), cells.end(), 0U);
  }
  std::vector<PieceEntry> directory;
  std::array<NumberModel, 2> gaps{};
  NumberModel sizes;
  uint64_t end = 0;
  uint32_t following = 0;
  const auto code_entry = [&](uint32_t piece) {
    const ByteRange base = known.empty() ? ByteRange() : known[piece].base;
    const uint64_t size = sizes.code(coder, base.size(), map.bases.size() - end + 1);
    directory.push_back({piece});
    if (size == 0) return false;
    end += gaps[piece == std::exchange(following, piece + 1) ? 1 : 0].code(coder, base.begin - end,
                                                                           map.bases.size() - end) +
           size;
    directory.back().base = {end - size, end};
    (void)map.bases.locate(directory.back().base);
    return true;
  };
  ListModel lists;
  std::set<uint32_t> shapes;
  uint64_t listed = 0;
  for (uint32_t latest = map.cell_count(); const uint32_t cell : cells) {
    if (!code_entry(cell) || map.shape_count == 0) continue;
    std::vector<uint32_t>& placed = directory.back().shapes;
    placed =
        lists.code(coder, known.empty() ? placed : known[cell].shapes, latest, map.piece_count());
    if (placed.empty()) continue;
    expect(placed.front() >= map.cell_count(), "a cell places what is no shape");
    latest = placed.back();
    listed = within_limit(listed + placed.size(), kMaxCopies, "copies of shapes");
    shapes.insert(placed.begin(), placed.end());
  }
  for (const uint32_t shape : shapes) expect(code_entry(shape), "a shape is empty");
  return directory;
}

/// The nodes below one, as a tree of their own.
CellTree subtree(const CellTree& tree, uint32_t root, uint32_t end) {
  CellTree part{tree.bounds, {tree.nodes.begin() + root, tree.nodes.begin() + end}};
  part.relink();
  return part;
}

}  // namespace

const PieceEntry& Page::entry(uint32_t piece) const {
  return *std::ranges::lower_bound(directory, piece, {}, &PieceEntry::piece);
}

ShelfWriter encode_pages(const CellTree& tree, std::span<const CellLinks> links,
                         std::span<const PieceEntry> pieces, uint32_t most_cells, Map& map) {
  std::vector<uint32_t> ends(tree.nodes.size());
  for (auto node = static_cast<uint32_t>(ends.size()); node-- > 0;)
    ends[node] = tree.nodes[node].is_leaf() ? node + 1 : ends[tree.nodes[node].front];
  std::vector<CellTree> parts;
  map.tree = {tree.bounds};
  uint32_t cells = 0;
  for (uint32_t node = 0; node < ends.size();) {
    if (ends[node] - node >= 2 * most_cells) {
      map.tree.nodes.push_back(tree.nodes[node++]);
      continue;
    }
    map.tree.nodes.emplace_back();
    parts.push_back(subtree(tree, node, ends[node]));
    map.districts.push_back({{cells, parts.back().cell_count()}});
    cells += parts.back().cell_count();
    node = ends[node];
  }
  map.tree.relink();
  map.districts.push_back({{cells, 0}});

  ShelfWriter pages;
  for (uint32_t number = 0; number < map.districts.size(); ++number) {
    District& district = map.districts[number];
    const std::span<const CellLinks> own =
        links.subspan(district.cells.first, district.cells.count);
    ByteWriter out;
    if (!own.empty()) {
      write_nodes(out, parts[number]);
      write_links(out, own, district.cells.first);
    }
    RangeEncoder coder;
    code_directory(coder, own, pieces, map);
    write_coded(out, coder);
    district.page = pages.add(sealed(out.bytes(), number));
  }
  return pages;
}

Page decode_page(ByteSpan record, const Map& map, uint32_t district) {
  const CellRun cells = map.districts[district].cells;
  ByteReader reader(unsealed(record, district));
  Page page{cells.first};
  if (cells.count > 0) {
    page.tree = read_nodes(reader, map.tree.bounds);
    expect(page.tree.cell_count() == cells.count, "a page does not match the map");
    page.links =
        read_links(reader, cells, {map.cell_count(), static_cast<uint32_t>(map.materials.size())});
  }
  expect(page.links.empty() || !page.links[0].coverage.empty(), "a cell has no coverage hints");
  RangeDecoder coder = read_coded(reader);
  page.directory = code_directory(coder, page.links, {}, map);
  reader.expect_end();
  return page;
}

CellTree whole_tree(const Map& map, std::span<const Page> pages) {
  CellTree tree{map.tree.bounds};
  for (const CellTree::Node& node : map.tree.nodes) {
    const std::span nodes =
        node.is_leaf() ? std::span(pages[node.cell].tree.nodes) : std::span(&node, 1);
    tree.nodes.insert(tree.nodes.end(), nodes.begin(), nodes.end());
  }
  tree.relink();
  return tree;
}

}  // namespace ptm::scene
