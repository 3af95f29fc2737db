#include "formats/model/units.h"

#include <fmt/core.h>

#include <algorithm>

#include "formats/common/hash.h"
#include "formats/model/manifest.h"

namespace ptm::model {
namespace {

/// The index is padded to this, so that the first unit can be filled before the file's size is
/// known.
constexpr uint64_t kIndexSize = 32;
constexpr size_t kChecksumSize = sizeof(uint32_t);

uint64_t varint_size(uint64_t value) { return divide_up<uint64_t>(std::bit_width(value | 1), 7); }

uint64_t size_of_slices(const Unit& unit, uint32_t first, uint32_t last) {
  uint64_t bytes = 0;
  for (const auto [stream, size] : unit.slices)
    bytes += stream >= first && stream <= last ? size : 0;
  return bytes;
}

}  // namespace

bool is_model(ByteSpan prefix) {
  return kMeshFormat.matches(prefix) || kModelFormat.matches(prefix);
}

uint64_t Unit::mesh_bytes() const { return size_of_slices(*this, kMeshStream, kMeshStream); }

uint64_t Unit::texture_bytes(size_t texture_count) const {
  return size_of_slices(*this, kFirstTextureStream, data_stream(texture_count) - 1);
}

uint64_t Unit::data_bytes(size_t texture_count) const {
  return size_of_slices(*this, data_stream(texture_count), data_stream(texture_count));
}

UnitFiller::UnitFiller(uint64_t unit_size, size_t number, uint32_t most_steps)
    : room_(unit_size - (number == 0 ? kIndexSize : 0) - varint_size(most_steps) - kChecksumSize),
      length_size_(varint_size(room_)) {}

uint64_t UnitFiller::header_size(uint32_t stream) const {
  const bool is_there = std::ranges::find(unit.slices, stream, &Slice::stream) != unit.slices.end();
  return is_there ? 0 : varint_size(stream + 1) + length_size_;
}

uint64_t UnitFiller::room_for(uint32_t stream) const {
  return room_ - std::min(room_, header_size(stream));
}

uint64_t UnitFiller::add(uint32_t stream, uint64_t size) {
  size = std::min(size, room_for(stream));
  if (size == 0) return 0;
  room_ -= header_size(stream) + size;
  const auto slice = std::ranges::find(unit.slices, stream, &Slice::stream);
  (slice != unit.slices.end() ? *slice : unit.slices.emplace_back(Slice{stream, 0})).size += size;
  return size;
}

Bytes write_units(const Format& format, uint64_t unit_size, std::span<const Unit> units,
                  std::span<const ByteSpan> streams) {
  std::vector<ByteReader> sources(streams.begin(), streams.end());
  ByteWriter out;
  for (size_t number = 0; number < units.size(); ++number) {
    const size_t begin = out.bytes().size();
    out.varint(units[number].steps);
    for (const auto [stream, size] : units[number].slices) {
      out.varint(stream + 1);
      out.sized(sources[stream].take(size));
    }
    if (number + 1 < units.size())
      out.grow(((number + 1) * unit_size) - kIndexSize - kChecksumSize - out.bytes().size());
    out.put(checksum(out.bytes().subspan(begin), number));
  }
  ByteWriter fields;
  fields.varint(unit_size);
  const size_t empty_size = write_container(format, fields.bytes(), {{kUnitsTag, {}}}).size();
  fields.grow(kIndexSize - empty_size - (varint_size(out.bytes().size()) - 1));
  std::vector<SectionContent> sections(1);
  sections[0] = {kUnitsTag, out.take()};
  return write_container(format, fields.bytes(), std::move(sections));
}

std::optional<Header> read_header(ByteSpan prefix) {
  const Format& format = kMeshFormat.matches(prefix) ? kMeshFormat : kModelFormat;
  const std::optional<Index> index = read_index(format, prefix);
  if (!index) return std::nullopt;
  const Header header{format, index->version,
                      ByteReader(index->fields).varint_below(kMaxUnitSize + 1),
                      index->only(kUnitsTag).range, index->file_size()};
  expect(header.unit_size >= kMinUnitSize &&
             header.units.begin < std::min(header.unit_size, header.units.end),
         "the units are too small");
  return header;
}

void UnitReader::feed(ByteSpan bytes) {
  pending_.insert(pending_.end(), bytes.begin(), bytes.end());
  if (!header_) header_ = read_header(pending_);
  if (!header_) return;
  ByteReader reader(pending_);
  while (!is_complete()) {
    const uint64_t size = end_of(units_.size()) - (units_.size() * header_->unit_size);
    if (reader.remaining() < size) break;
    read_unit(ByteRange{units_.empty() ? header_->units.begin : 0, size}.of(reader.take(size)));
  }
  pending_.erase(pending_.begin(),
                 pending_.end() - static_cast<ptrdiff_t>(is_complete() ? 0 : reader.remaining()));
}

void UnitReader::read_unit(ByteSpan bytes) {
  const ByteSpan content = bytes.first(bytes.size() - std::min(bytes.size(), kChecksumSize));
  if (ByteReader(bytes.subspan(content.size())).get<uint32_t>() != checksum(content, units_.size()))
    throw_corrupt(
        fmt::format("the unit that ends at byte {} fails its checksum", end_of(units_.size())));
  ByteReader reader(content);
  Unit unit{reader.varint_below(UINT32_MAX - steps_)};
  steps_ += unit.steps;
  while (reader.remaining() > 0) {
    const uint32_t number = reader.varint_below(description_ ? UINT32_MAX : streams_.size() + 1);
    if (number == 0) break;
    const ByteSpan slice = reader.sized();
    if (number > streams_.size()) continue;
    add_slice(number - 1, slice);
    unit.slices.push_back({number - 1, slice.size()});
  }
  units_.push_back(std::move(unit));
  expect(!is_complete() ||
             std::ranges::all_of(streams_, [](const Stream& s) { return s.missing == 0; }),
         "a stream is shorter than stated");
}

void UnitReader::add_slice(uint32_t stream, ByteSpan bytes) {
  auto& [missing, fresh] = streams_[stream];
  expect(bytes.size() <= missing, "a stream is longer than stated");
  missing -= bytes.size();
  fresh.insert(fresh.end(), bytes.begin(), bytes.end());
  if (description_) return;
  description_ = decode_description(fresh, header_->version);
  if (!description_) return;
  expect(header_->format.magic == kModelFormat.magic || description_->textures.empty(),
         "a mesh has textures");
  streams_ = {{0}, {description_->mesh_size}};
  for (const TextureEntry& texture : description_->textures) streams_.push_back({texture.size});
  if (description_->manifest) streams_.push_back({description_->manifest->data_size()});
}

}  // namespace ptm::model
