#include "formats/impostor/database.h"

#include "formats/spiht/decode.h"

namespace ptm::impostor {
namespace {

void apply_change(const Change& change, Impostor& impostor) {
  const auto& [dropped, more] = change;
  expect((dropped.empty() || dropped.size() == impostor.leaves.size()) &&
             (more.empty() || more.size() == impostor.tiles.size()),
         "a change does not fit its impostor");
  if (!dropped.empty()) drop_leaves(dropped, impostor.leaves);
  for (size_t i = 0; i < more.size(); ++i) {
    Tile& tile = impostor.tiles[i];
    tile.stream.insert(tile.stream.end(), more[i].begin(), more[i].end());
    expect(tile.stream.size() <= (4 * tile.coding.shape.byte_size()) + UINT8_MAX,
           "a tile's stream is too long");
  }
}

}  // namespace

Region Impostor::bounds() const {
  Region all;
  for (const Tile& tile : tiles) all.add(tile.region);
  return all;
}

void apply(const Update& update, uint32_t triangle_budget, Database& database) {
  const size_t most_leaves = triangle_budget / kTrianglesInALeaf;
  if (update.starts_anew) database.clear();
  for (const uint32_t id : update.dropped)
    expect(database.erase(id) == 1, "an update drops an impostor that is not there");
  if (update.added) {
    const auto& [reference, mesh, tiles] = *update.added;
    database[update.number] = {reference, decode_mesh(reference.size, mesh, most_leaves), tiles};
  }
  for (const auto& [id, change] : update.changes) {
    expect(database.contains(id), "an update changes an impostor that is not there");
    apply_change(change, database.at(id));
  }
  expect(database.size() <= kMaxImpostors && leaf_count(database) <= most_leaves,
         "an update is over the budget");
}

void drop_leaves(const std::vector<bool>& dropped, std::vector<Leaf>& leaves) {
  size_t kept = 0;
  for (size_t i = 0; i < leaves.size(); ++i) {
    if (!dropped[i]) leaves[kept++] = leaves[i];
  }
  leaves.resize(kept);
}

size_t leaf_count(const Database& database) {
  size_t count = 0;
  for (const auto& [id, impostor] : database) count += impostor.leaves.size();
  return count;
}

Image decode_tile(const Tile& tile) {
  const std::unique_ptr<spiht::Decoder> decoder = spiht::Decoder::open(tile.coding);
  decoder->feed(tile.stream);
  return decoder->last_image(0);
}

}  // namespace ptm::impostor
