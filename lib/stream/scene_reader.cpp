#include "lib/stream/scene_reader.h"

#include <numeric>
#include <set>

#include "formats/common/hash.h"
#include "formats/scene/pack.h"
#include "formats/texture/texture.h"
#include "lib/base/parallel.h"

namespace ptm {

SceneReader::SceneReader(Location root)
    : source_(std::move(root.source)),
      root_file_(root.file),
      root_(about(locate(root.file),
                  [&] { return scene::decode_root(source_->fetch({root.file}).bytes); })),
      map_(about(locate(root_.map_file), [&] { return scene::decode_map(file(root_.map_file)); })) {
}

Bytes SceneReader::file(const std::string& name) const {
  Bytes bytes = source_->fetch({name}).bytes;
  if (!name.starts_with(content_name(bytes))) {
    throw FileError(locate(name),
                    "corrupt or truncated: it does not match the checksum in its name");
  }
  return bytes;
}

uint64_t SceneReader::size() const {
  std::set<std::string> names(map_.packs.begin(), map_.packs.end());
  names.insert({root_file_, root_.map_file, root_.previews_file});
  for (const scene::TextureEntry& texture : root_.textures) names.insert(texture.file);
  uint64_t bytes = 0;
  for (const std::string& name : names)
    bytes += about(locate(name), [&] { return fs::file_size(locate(name)); });
  return bytes;
}

std::vector<uint32_t> SceneReader::all_cells() const {
  std::vector<uint32_t> cells(map_.cells.size());
  std::iota(cells.begin(), cells.end(), 0U);
  return cells;
}

template <class Visit>
void SceneReader::for_each_piece(std::span<const uint32_t> cells,
                                 ByteRange scene::CellEntry::* range, const Visit& visit) const {
  std::optional<uint32_t> held;
  Bytes pack;
  for (const uint32_t cell : cells) {
    const scene::CellEntry& entry = map_.cells[cell];
    const std::string& name = map_.packs[entry.pack];
    if (held != entry.pack) pack = file(name);
    held = entry.pack;
    about(locate(name), [&] {
      expect((entry.*range).end <= pack.size(), "the map points past the end of a pack");
      visit(cell, (entry.*range).of(pack));
    });
  }
}

std::vector<CellLinks> SceneReader::links() const {
  std::vector<CellLinks> links;
  for_each_piece(all_cells(), &scene::CellEntry::links, [&](uint32_t cell, ByteSpan piece) {
    links.push_back(scene::decode_links(piece, map_, cell));
  });
  return links;
}

std::vector<Mesh> SceneReader::meshes(std::span<const uint32_t> cells) const {
  std::vector<Mesh> meshes;
  for_each_piece(cells, &scene::CellEntry::geometry, [&](uint32_t cell, ByteSpan piece) {
    for (Mesh& mesh : scene::decode_cell(piece, map_, cell, root_.grid, root_.materials.size())) {
      meshes.push_back(std::move(mesh));
    }
  });
  return meshes;
}

Image SceneReader::texture(size_t index, uint32_t level) const {
  const std::string& name = root_.textures[index].file;
  return about(locate(name), [&] {
    const Bytes bytes = file(name);
    const uint32_t smallest = texture_layout(bytes).shape.level_count() - 1;
    return decode_texture(bytes, std::min(level, smallest), parallel_for);
  });
}

}  // namespace ptm
