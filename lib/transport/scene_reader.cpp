#include "lib/transport/scene_reader.h"

#include <map>
#include <set>

#include "formats/scene/piece.h"
#include "formats/texture/texture.h"
#include "lib/base/parallel.h"

namespace ptm {

std::vector<PlacedMeshes> SceneGeometry::all() const {
  std::vector<PlacedMeshes> placed;
  for (const std::vector<PlacedMeshes>& own : by_cell)
    placed.insert(placed.end(), own.begin(), own.end());
  return placed;
}

std::vector<PlacedMeshes> SceneGeometry::seen_from(const glm::dvec3& point,
                                                   const SceneCells& cells) const {
  const std::optional<uint32_t> here = cells.tree.cell_at(point);
  if (!here) return all();
  std::vector<PlacedMeshes> placed;
  for (const uint32_t cell : cells.links[*here].pvs)
    placed.insert(placed.end(), by_cell[cell].begin(), by_cell[cell].end());
  return placed;
}

/// With all its packs in memory.
class SceneReader::OpenShelf {
 public:
  OpenShelf(const SceneReader& reader, const scene::Shelf& shelf) : reader_(reader), shelf_(shelf) {
    for (const scene::Shelf::Pack& pack : shelf.packs) {
      if (!packs_.contains(pack.file)) packs_[pack.file] = reader.file(pack.file);
    }
  }

  /// Returns `use(bytes)`.
  template <class Use>
  [[nodiscard]] auto read(ByteRange addresses, const Use& use) const {
    const scene::Extent extent = shelf_.locate(addresses);
    const Bytes& pack = packs_.at(extent.file);
    return about(reader_.locate(extent.file), [&] {
      expect(extent.range.end <= pack.size(), "the map points past the end of a pack");
      return use(extent.range.of(pack));
    });
  }

 private:
  const SceneReader& reader_;
  const scene::Shelf& shelf_;
  std::map<std::string, Bytes> packs_;
};

SceneReader::SceneReader(Location root)
    : source_(std::move(root.source)),
      root_file_(root.file),
      root_(about(
          locate(root.file),
          [&] {
            return scene::decode_root(
                source_->fetch({.file = root.file, .most_bytes = scene::kMaxRootSize}, {}).bytes);
          })),
      map_(about(locate(root_.map_file), [&] { return scene::decode_map(file(root_.map_file)); })) {
}

Bytes SceneReader::file(const std::string& name) const {
  Bytes bytes = source_->fetch({name}, {}).bytes;
  about(locate(name), [&] { scene::check_content(name, bytes); });
  return bytes;
}

uint64_t SceneReader::size() const {
  std::set<std::string> names = {root_file_, root_.map_file};
  for (const scene::Shelf* shelf : {&map_.pages, &map_.bases, &map_.details}) {
    for (const scene::Shelf::Pack& pack : shelf->packs) names.insert(pack.file);
  }
  if (map_.stand_ins) {
    for (const scene::Shelf::Pack& pack : map_.stand_ins->shelf.packs) names.insert(pack.file);
  }
  for (const scene::TextureEntry& texture : map_.textures) names.insert(texture.file);
  uint64_t bytes = 0;
  for (const std::string& name : names)
    bytes += about(locate(name), [&] { return fs::file_size(locate(name)); });
  return bytes;
}

std::vector<scene::Page> SceneReader::pages() const {
  const OpenShelf shelf(*this, map_.pages);
  std::vector<scene::Page> pages(map_.districts.size());
  uint32_t links = 0;
  for (auto district = static_cast<uint32_t>(pages.size()); district-- > 0;) {
    shelf.read(map_.districts[district].page, [&](ByteSpan record) {
      pages[district] = scene::decode_page(record, map_, district);
      const std::vector<scene::PieceEntry>& all = pages.back().directory;
      expect(all.size() == map_.piece_count(), "a shape is placed nowhere");
      for (const scene::PieceEntry& entry : pages[district].directory)
        expect(entry == all[entry.piece], "two pages disagree");
      links = count_links(pages[district].links, links);
      if (district != map_.outside()) pages[district].directory = {};
    });
  }
  return pages;
}

SceneCells SceneReader::cells() const {
  std::vector<scene::Page> all = pages();
  SceneCells cells{scene::whole_tree(map_, all)};
  for (scene::Page& page : all) std::ranges::move(page.links, std::back_inserter(cells.links));
  return cells;
}

SceneGeometry SceneReader::geometry() const {
  const std::vector<scene::PieceEntry> entries = pages().back().directory;
  const OpenShelf bases(*this, map_.bases);
  const OpenShelf details(*this, map_.details);
  std::vector<std::shared_ptr<const std::vector<Mesh>>> meshes(entries.size());
  std::vector<std::vector<scene::Placement>> placements(entries.size());
  parallel_for(entries.size(), [&](size_t i) {
    if (entries[i].base.size() == 0) return;
    bases.read(entries[i].base, [&](ByteSpan record) {
      scene::Piece piece = scene::decode_base(record, map_, entries[i]);
      if (piece.levels.size() > 1) {
        details.read(piece.details_for(piece.levels.size()),
                     [&](ByteSpan records) { piece.add_details(records, entries[i].piece); });
      }
      meshes[i] = std::make_shared<const std::vector<Mesh>>(piece.meshes());
      placements[i] = std::move(piece.placements);
    });
  });
  SceneGeometry geometry;
  for (uint32_t cell = 0; cell < map_.cell_count(); ++cell) {
    std::vector<PlacedMeshes>& own = geometry.by_cell.emplace_back();
    if (meshes[cell]) own.push_back({meshes[cell]});
    for (const auto& [shape, transform] : placements[cell])
      own.push_back({meshes[shape], transform});
  }
  within_limit(triangle_count(geometry.all()), kMaxTriangles, "triangles");
  return geometry;
}

void SceneReader::for_each_stand_in(
    const std::function<void(const scene::StandIn&, CellRun)>& visit) const {
  if (!map_.stand_ins) return;
  const OpenShelf shelf(*this, map_.stand_ins->shelf);
  const auto descend = [&](const auto& self, const scene::StandIn& stand_in, CellRun run) -> void {
    visit(stand_in, run);
    for (const scene::StandIn::Part& part : stand_in.parts) {
      if (part.finer.size() == 0) continue;
      shelf.read(part.finer, [&](ByteSpan record) {
        self(self, scene::decode_stand_in(record, part, stand_in.depth), part.cells);
      });
    }
  };
  about(locate(root_.map_file),
        [&] { descend(descend, map_.stand_ins->top, {0, map_.cell_count()}); });
}

Image SceneReader::texture(size_t index, uint32_t level) const {
  const std::string& name = map_.textures[index].file;
  return about(locate(name), [&] {
    const Bytes bytes = file(name);
    const uint32_t smallest = texture_layout(bytes).shape.level_count() - 1;
    return decode_texture(bytes, std::min(level, smallest), parallel_for);
  });
}

}  // namespace ptm
