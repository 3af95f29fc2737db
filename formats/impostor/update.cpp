#include "formats/impostor/update.h"

#include "formats/entropy/numbers.h"

namespace ptm::impostor {
namespace {

constexpr char kUpdateTag = 'U';
constexpr uint32_t kMaxTiles = 1024;

enum UpdateFlag : uint8_t { starts_anew = 1, is_final = 2, adds = 4 };

template <class Coder>
void code_flags(Coder& coder, std::vector<bool>& flags) {
  std::array<Estimate, 4> estimates{};
  for (size_t i = 0, last_two = 0; i < flags.size(); ++i) {
    flags[i] = code_flag(coder, estimates[last_two], flags[i]);
    last_two = ((2 * last_two) + (flags[i] ? 1 : 0)) % estimates.size();
  }
}

void write_addition(ByteWriter& out, const Addition& added) {
  const auto& [view, size, depth_unit] = added.reference;
  out.put(view.eye);
  out.put(view.target);
  out.put(view.fov);
  out.put(depth_unit);
  out.varint(size.x);
  out.varint(size.y);
  out.sized(added.mesh);
  out.varint(added.tiles.size());
  for (const Tile& tile : added.tiles) {
    out.varint(tile.region.x0);
    out.varint(tile.region.y0);
    spiht::write_coding(out, tile.coding);
  }
}

Addition read_addition(ByteReader& reader) {
  Addition added;
  auto& [view, size, depth_unit] = added.reference;
  view = {"", reader.get<glm::dvec3>(), reader.get<glm::dvec3>(), reader.get<double>()};
  depth_unit = reader.get<double>();
  expect(camera_fault(view).empty() && std::isfinite(depth_unit) && depth_unit > 0,
         "an impostor's camera makes no sense");
  size = {reader.varint_below(kMaxPictureSide + 1), reader.varint_below(kMaxPictureSide + 1)};
  added.mesh = to_bytes(reader.sized());
  added.tiles.resize(reader.varint_below(kMaxTiles + 1));
  expect(!added.tiles.empty(), "an impostor has no colour");
  uint64_t area = 0;
  for (auto& [region, coding, stream] : added.tiles) {
    region = {reader.varint_below(size.x), reader.varint_below(size.y)};
    coding = spiht::read_coding(reader, 1);
    region.x1 = region.x0 + coding.shape.width;
    region.y1 = region.y0 + coding.shape.height;
    area += coding.shape.pixel_count();
    expect(region.x1 <= size.x && region.y1 <= size.y && area <= uint64_t{size.x} * size.y &&
               coding.shape.channels == 3 && coding.shape.bits == 8,
           "a tile does not fit its picture");
  }
  return added;
}

void write_change(ByteWriter& out, Change change) {
  out.varint(change.dropped_leaves.size());
  if (!change.dropped_leaves.empty()) {
    RangeEncoder coder;
    code_flags(coder, change.dropped_leaves);
    write_coded(out, coder);
  }
  out.varint(change.more_colour.size());
  for (const Bytes& bytes : change.more_colour) out.sized(bytes);
}

Change read_change(ByteReader& reader) {
  Change change;
  change.dropped_leaves.resize(reader.varint_below((kMaxTriangleBudget / kTrianglesInALeaf) + 1));
  if (!change.dropped_leaves.empty()) {
    RangeDecoder coder = read_coded(reader);
    code_flags(coder, change.dropped_leaves);
  }
  change.more_colour.resize(reader.varint_below(kMaxTiles + 1));
  for (Bytes& bytes : change.more_colour) bytes = to_bytes(reader.sized());
  return change;
}

}  // namespace

Bytes encode_update(const Update& update) {
  ByteWriter out;
  out.varint(update.number);
  out.put(static_cast<uint8_t>((update.starts_anew ? starts_anew : 0) |
                               (update.is_final ? is_final : 0) | (update.added ? adds : 0)));
  out.varint(update.unsent_colour);
  out.varint(update.dropped.size());
  for (const uint32_t id : update.dropped) out.varint(id);
  if (update.added) write_addition(out, *update.added);
  out.varint(update.changes.size());
  for (const auto& [id, change] : update.changes) {
    out.varint(id);
    write_change(out, change);
  }
  return write_container(kUpdateFormat, {}, {{kUpdateTag, out.take()}});
}

Update decode_update(ByteSpan bytes) {
  ByteReader reader(read_container(kUpdateFormat, bytes).only(kUpdateTag).range.of(bytes));
  const uint32_t number = reader.varint_below(UINT32_MAX);
  const auto flags = reader.get<uint8_t>();
  if (flags >= 2 * adds) throw_unsupported("an update has an unknown flag; upgrade ptm");
  Update update{number, (flags & starts_anew) != 0, (flags & is_final) != 0, reader.varint()};
  update.dropped.resize(reader.varint_below(kMaxImpostors + 1));
  for (uint32_t& id : update.dropped) id = reader.varint_below(number);
  if ((flags & adds) != 0) update.added = read_addition(reader);
  for (uint32_t left = reader.varint_below(kMaxImpostors + 1); left > 0; --left) {
    const uint32_t id = reader.varint_below(uint64_t{number} + 1);
    expect(update.changes.emplace(id, read_change(reader)).second, "an impostor changes twice");
  }
  reader.expect_end();
  return update;
}

}  // namespace ptm::impostor
