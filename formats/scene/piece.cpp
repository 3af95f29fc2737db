#include "formats/scene/piece.h"

#include <algorithm>
#include <glm/matrix.hpp>
#include <set>

#include "formats/pmesh/decode.h"
#include "formats/pmesh/fields.h"
#include "formats/scene/grid.h"

namespace ptm::scene {
namespace {

constexpr uint32_t kMaxLevels = 64;
constexpr uint32_t kMaxSteps = 1U << 27;
constexpr int kTransformNumbers = 12;

uint64_t seed_of(uint32_t piece, size_t level) { return (uint64_t{piece} * kMaxLevels) + level; }

/// With its checksum.
uint64_t record_size(const MeshLevel& level) { return uint64_t{level.size} + sizeof(uint32_t); }

template <class Matrix>
auto& number_of(Matrix& transform, int index) {
  return transform[index / 3][index % 3];
}

/// Only the numbers that differ from the identity's.
void write_transform(ByteWriter& out, const glm::mat4& transform) {
  const glm::mat4 identity(1);
  uint16_t given = 0;
  for (int i = 0; i < kTransformNumbers; ++i) {
    if (number_of(transform, i) != number_of(identity, i)) given |= static_cast<uint16_t>(1 << i);
  }
  out.put(given);
  for (int i = 0; i < kTransformNumbers; ++i) {
    if (((given >> i) & 1) != 0) out.put(number_of(transform, i));
  }
}

glm::mat4 read_transform(ByteReader& reader) {
  glm::mat4 transform(1);
  const auto given = reader.get<uint16_t>();
  expect(given >> kTransformNumbers == 0, "a shape's place has too many numbers");
  for (int i = 0; i < kTransformNumbers; ++i) {
    if (((given >> i) & 1) != 0) number_of(transform, i) = reader.get<float>();
    expect(std::abs(number_of(transform, i)) <= kMaxCoordinate, "a shape's place is out of range");
  }
  expect(std::isnormal(glm::determinant(transform)), "a shape is flattened");
  return transform;
}

void write_grid_layout(ByteWriter& out, const pmesh::Layout& layout, const Map& map) {
  write_extent(out, layout);
  out.put(layout.color_scale);
  out.varint(layout.groups.size());
  for (const pmesh::Group& group : layout.groups)
    out.varint(
        static_cast<size_t>(std::ranges::lower_bound(map.groups, group) - map.groups.begin()));
}

pmesh::Layout read_grid_layout(ByteReader& reader, const Map& map) {
  pmesh::Layout layout = read_extent(reader, map.grid);
  layout.normal_bits = kNormalBits;
  layout.color_scale = static_cast<pmesh::ColorScale>(reader.varint_below(3));
  layout.groups.resize(reader.varint_below(map.groups.size() + 1));
  for (pmesh::Group& group : layout.groups)
    group = map.groups[reader.varint_below(map.groups.size())];
  expect(!layout.groups.empty(), "a mesh has no group");
  return layout;
}

Bytes base_record(const Piece& piece, uint64_t details, const PieceEntry& entry, const Map& map) {
  ByteWriter out;
  for (const uint32_t shape : entry.shapes) {
    const auto copies = std::ranges::equal_range(piece.placements, shape, {}, &Placement::shape);
    out.varint(copies.size());
    for (const Placement& copy : copies) write_transform(out, copy.transform);
  }
  out.varint(piece.levels.size());
  if (!piece.levels.empty()) {
    write_grid_layout(out, piece.layout, map);
    pmesh::write_counts(out, piece.whole);
    out.varint(piece.levels[0].steps);
    for (const auto [steps, size, error_code] : std::span(piece.levels).subspan(1)) {
      out.varint(steps);
      out.varint(size);
      out.put(error_code);
    }
    if (piece.levels.size() > 1) out.varint(details);
    out.append(ByteSpan(piece.stream).first(piece.levels[0].size));
  }
  return sealed(out.bytes(), seed_of(entry.piece, 0));
}

Bytes detail_records(const Piece& piece, uint32_t number) {
  ByteWriter out;
  ByteReader stream(piece.stream);
  for (size_t level = 0; level < piece.levels.size(); ++level) {
    const ByteSpan own = stream.take(piece.levels[level].size);
    if (level > 0) out.append(sealed(own, seed_of(number, level)));
  }
  return out.take();
}

}  // namespace

size_t Piece::levels_here() const {
  size_t count = 0;
  for (uint64_t size = 0; size < stream.size(); ++count) size += levels[count].size;
  return count;
}

ByteRange Piece::details_for(size_t count) const {
  const auto end_of = [&](size_t first_levels) {
    uint64_t end = details;
    for (size_t level = 1; level < first_levels; ++level) end += record_size(levels[level]);
    return end;
  };
  return {end_of(levels_here()), end_of(count)};
}

void Piece::add_details(ByteSpan records, uint32_t number) {
  ByteReader reader(records);
  for (size_t level = levels_here(); reader.remaining() > 0; ++level) {
    const ByteSpan own =
        unsealed(reader.take(record_size(levels.at(level))), seed_of(number, level));
    stream.insert(stream.end(), own.begin(), own.end());
  }
}

/// From the start each time. A decoder's state is far larger than a small piece, and levels double,
/// so this at most doubles the work.
std::vector<Mesh> Piece::meshes() const {
  if (levels.empty()) return {};
  pmesh::Decoder decoder(layout, whole);
  decoder.feed(stream);
  for (const MeshLevel& level : std::span(levels).first(levels_here())) decoder.refine(level.steps);
  expect(levels_here() < levels.size() || decoder.surface().counts() == whole,
         "a piece is smaller than stated");
  return decoder.meshes();
}

std::vector<PieceEntry> encode_pieces(std::span<const Piece> pieces, Map& map,
                                      std::vector<NamedFile>& files) {
  std::set<pmesh::Group> groups;
  for (const Piece& piece : pieces)
    groups.insert(piece.layout.groups.begin(), piece.layout.groups.end());
  map.groups.assign(groups.begin(), groups.end());
  ShelfWriter bases;
  ShelfWriter details;
  std::vector<PieceEntry> entries;
  for (const Piece& piece : pieces) {
    PieceEntry& entry = entries.emplace_back(PieceEntry{static_cast<uint32_t>(entries.size())});
    for (const Placement& placement : piece.placements) entry.shapes.push_back(placement.shape);
    entry.shapes.erase(std::unique(entry.shapes.begin(), entry.shapes.end()), entry.shapes.end());
    if (piece.levels.empty() && piece.placements.empty()) continue;
    const uint64_t address = details.add(detail_records(piece, entry.piece)).begin;
    entry.base = bases.add(base_record(piece, address, entry, map));
  }
  map.bases = std::move(bases).finish(files);
  map.details = std::move(details).finish(files);
  return entries;
}

Piece decode_base(ByteSpan record, const Map& map, const PieceEntry& entry) {
  ByteReader reader(unsealed(record, seed_of(entry.piece, 0)));
  Piece piece;
  for (const uint32_t shape : entry.shapes) {
    for (uint32_t left = reader.count(); left > 0; --left)
      piece.placements.push_back({shape, read_transform(reader)});
  }
  piece.levels.resize(reader.varint_below(kMaxLevels + 1));
  if (piece.levels.empty()) {
    reader.expect_end();
    return piece;
  }
  piece.layout = read_grid_layout(reader, map);
  piece.whole = pmesh::read_counts(reader);
  piece.levels[0].steps = reader.varint_below(kMaxSteps);
  for (MeshLevel& level : std::span(piece.levels).subspan(1))
    level = {reader.varint_below(kMaxSteps), reader.varint_below(UINT32_MAX),
             reader.get<uint8_t>()};
  if (piece.levels.size() > 1) piece.details = reader.varint();
  piece.stream = to_bytes(reader.take_rest());
  piece.levels[0].size = static_cast<uint32_t>(piece.stream.size());
  expect(std::ranges::all_of(piece.levels, &MeshLevel::size), "a mesh's level is empty");
  if (piece.levels.size() > 1) (void)map.details.locate(piece.details_for(piece.levels.size()));
  return piece;
}

}  // namespace ptm::scene
