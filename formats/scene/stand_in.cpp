#include "formats/scene/stand_in.h"

#include <glm/ext/vector_uint3_sized.hpp>

#include "formats/common/srgb.h"
#include "formats/pmesh/decode.h"
#include "formats/pmesh/fields.h"
#include "formats/scene/grid.h"

namespace ptm::scene {
namespace {

constexpr float kBoxSteps = 255;

void write_parts(ByteWriter& out, std::span<const StandIn::Part> parts) {
  Box all;
  for (const StandIn::Part& part : parts) all.add(part.bounds);
  out.put(all);
  const glm::vec3 step = glm::max(all.size() / kBoxSteps, std::numeric_limits<float>::min());
  out.varint(parts.size() - 1);
  for (uint32_t next = 0; const auto& [cells, bounds, finer] : parts) {
    out.varint(cells.first - next);
    out.varint(cells.count - 1);
    next = cells.first + cells.count;
    out.put(glm::u8vec3(glm::min(glm::floor((bounds.min - all.min) / step), kBoxSteps)));
    out.put(glm::u8vec3(glm::min(glm::ceil((bounds.max - all.min) / step), kBoxSteps)));
    out.varint(finer.size());
    if (finer.size() > 0) out.varint(finer.begin);
  }
}

/// They lie within `run`, and their finer ones before `address`.
std::vector<StandIn::Part> read_parts(ByteReader& reader, CellRun run, uint64_t address) {
  const auto all = reader.get<Box>();
  expect(is_within_reach(all.min) && is_within_reach(all.max), "a stand-in is out of range");
  const auto read_corner = [&] {
    return all.min + (all.size() * glm::vec3(reader.get<glm::u8vec3>()) / kBoxSteps);
  };
  const uint32_t end = run.first + run.count;
  std::vector<StandIn::Part> parts(1 + reader.varint_below(StandIn::kMaxParts));
  for (uint32_t next = 0; auto& [cells, bounds, finer] : parts) {
    cells.first = next + reader.varint_below(end - next);
    cells.count = 1 + reader.varint_below(end - cells.first);
    next = cells.first + cells.count;
    bounds = {read_corner(), read_corner()};
    expect(cells.first >= run.first && glm::min(bounds.min, bounds.max) == bounds.min,
           "a stand-in's part is out of place");
    const uint32_t size = reader.varint_below(address + 1);
    const uint32_t begin = size == 0 ? 0 : reader.varint_below(address - size + 1);
    finer = {begin, uint64_t{begin} + size};
  }
  return parts;
}

void write_stand_in(ByteWriter& out, const StandIn& stand_in) {
  out.put(stand_in.spacing);
  write_parts(out, stand_in.parts);
  out.varint(stand_in.steps);
  if (stand_in.steps == 0) return;
  write_grid(out, stand_in.layout.step);
  write_extent(out, stand_in.layout);
  pmesh::write_counts(out, stand_in.counts);
  out.append(stand_in.stream);
}

StandIn read_stand_in(ByteReader& reader, CellRun run, uint64_t address, uint32_t depth) {
  StandIn stand_in{depth, reader.get<float>(), read_parts(reader, run, address)};
  expect(depth < StandIn::kMaxDepth, "the stand-ins are nested too deeply");
  expect(stand_in.spacing > 0 && stand_in.spacing <= kMaxCoordinate, "a stand-in is out of range");
  stand_in.steps = reader.varint_below(StandIn::kMaxTriangles + 1);
  if (stand_in.steps == 0) {
    reader.expect_end();
    return stand_in;
  }
  stand_in.layout = read_extent(reader, read_grid(reader));
  stand_in.layout.color_scale = pmesh::ColorScale::linear_8_bits;
  stand_in.layout.groups = {{.attributes = {.colors = true}}};
  stand_in.counts = pmesh::read_counts(reader);
  expect(stand_in.counts.triangles <= StandIn::kMaxTriangles, "a stand-in is too large");
  stand_in.stream = to_bytes(reader.take_rest());
  return stand_in;
}

}  // namespace

Mesh StandIn::mesh() const {
  if (steps == 0) return {.attributes = {.colors = true}};
  pmesh::Decoder decoder(layout, counts);
  decoder.feed(stream);
  decoder.refine(steps);
  expect(decoder.surface().counts() == counts, "a stand-in is smaller than stated");
  Mesh mesh = std::move(decoder.meshes().front());
  for (Vertex& vertex : mesh.vertices) {
    for (int i = 0; i < 3; ++i)
      vertex.color[i] = linear_from_srgb(std::min(1.0F, vertex.color[i] * UINT8_MAX / kWhite));
    vertex.color.a = 1;
  }
  return mesh;
}

Material StandIns::material() const {
  return {.name = "stand-in", .double_sided = double_sided, .unlit = unlit};
}

Bytes encode_stand_in(const StandIn& stand_in, uint64_t address) {
  ByteWriter out;
  write_stand_in(out, stand_in);
  return sealed(out.bytes(), address);
}

StandIn decode_stand_in(ByteSpan record, const StandIn::Part& part, uint32_t depth) {
  ByteReader reader(unsealed(record, part.finer.begin));
  return read_stand_in(reader, part.cells, part.finer.begin, depth + 1);
}

Bytes encode_stand_ins(const StandIns& stand_ins) {
  ByteWriter out;
  out.varint((stand_ins.unlit ? 1U : 0U) | (stand_ins.double_sided ? 2U : 0U));
  write_shelf(out, stand_ins.shelf);
  write_stand_in(out, stand_ins.top);
  return out.take();
}

StandIns decode_stand_ins(ByteSpan section, uint32_t cell_count) {
  ByteReader reader(section);
  const uint32_t flags = reader.varint_below(4);
  StandIns stand_ins{(flags & 1) != 0, (flags & 2) != 0, read_shelf(reader)};
  expect(stand_ins.shelf.size() < UINT32_MAX, "the stand-ins are too large");
  stand_ins.top = read_stand_in(reader, {0, cell_count}, stand_ins.shelf.size(), 0);
  return stand_ins;
}

}  // namespace ptm::scene
