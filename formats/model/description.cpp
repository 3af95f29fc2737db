#include "formats/model/description.h"

#include <cmath>

#include "formats/common/material_json.h"
#include "formats/common/zstd.h"
#include "formats/model/manifest.h"
#include "formats/pmesh/fields.h"

namespace ptm::model {
namespace {

constexpr uint32_t kMaxDescriptionSize = 64 << 20;
constexpr int kDescriptionLevel = 19;

template <class Vector>
Vector read_point(ByteReader& reader) {
  const auto vector = reader.get<Vector>();
  expect(is_within_reach(vector), "a coordinate is out of range");
  return vector;
}

/// What both versions have of a layout.
void write_grid(ByteWriter& out, const pmesh::Layout& layout) {
  out.put(layout.step);
  for (int axis = 0; axis < 3; ++axis) out.varint(static_cast<uint32_t>(layout.extent[axis]));
  out.put(layout.normal_bits);
  out.put(layout.color_scale);
}

void read_grid(ByteReader& reader, pmesh::Layout& layout) {
  layout.step = reader.get<float>();
  for (int axis = 0; axis < 3; ++axis)
    layout.extent[axis] = static_cast<int32_t>(reader.varint_below(1U << pmesh::kMaxPositionBits));
  layout.normal_bits = static_cast<uint8_t>(reader.varint_below(pmesh::kMaxNormalBits + 1));
  layout.color_scale = static_cast<pmesh::ColorScale>(reader.varint_below(3));
  expect(layout.step > 0 && layout.step <= 2 * kMaxCoordinate &&
             layout.normal_bits >= pmesh::kMinNormalBits,
         "the mesh's layout is impossible");
}

void write_sizes(ByteWriter& out, const Description& description) {
  pmesh::write_counts(out, description.whole);
  out.varint(description.base_triangles);
  out.varint(description.mesh_size);
}

void read_sizes(ByteReader& reader, Description& description) {
  description.whole = pmesh::read_counts(reader);
  expect(description.whole.triangles > 0 && !description.layout.groups.empty(), "there is no mesh");
  if (!description.manifest) description.shown_triangles = description.whole.triangles;
  description.base_triangles = reader.varint_below(description.shown_triangles + 1);
  description.mesh_size = reader.varint();
}

std::string read_name(ByteReader& reader) { return std::string(as_text(reader.sized())); }

void write_version_1(ByteWriter& out, const Description& description) {
  write_materials(out, description.materials);
  out.put(description.origin);
  out.put(description.layout.corner);
  write_grid(out, description.layout);
  pmesh::write_groups(out, description.layout.groups);
  write_sizes(out, description);
  out.varint(description.viewpoints.size());
  for (const auto& [name, eye, target, fov] : description.viewpoints) {
    out.sized(as_bytes(name));
    out.put(eye);
    out.put(target);
    out.put(fov);
  }
}

void read_version_1(ByteReader& reader, Description& description) {
  description.materials = read_materials(reader, description.textures.size());
  description.origin = read_point<glm::dvec3>(reader);
  pmesh::Layout& layout = description.layout;
  layout.corner = read_point<glm::vec3>(reader);
  read_grid(reader, layout);
  expect(layout.extent != glm::ivec3(0), "the mesh's layout is impossible");
  layout.groups = pmesh::read_groups(reader, description.materials.size());
  description.bounds = layout.bounds();
  read_sizes(reader, description);
  for (uint32_t left = within_limit(reader.count(), kMaxViewpoints, "viewpoints"); left > 0;
       --left) {
    const Viewpoint view{read_name(reader), read_point<glm::dvec3>(reader),
                         read_point<glm::dvec3>(reader), reader.get<double>()};
    expect(camera_fault(view).empty(), "a viewpoint is impossible");
    description.viewpoints.push_back(view);
  }
}

void write_version_2(ByteWriter& out, const Description& description) {
  write_manifest(out, description);
  out.put(description.origin);
  out.put(description.bounds);
  write_grid(out, description.layout);
  write_sizes(out, description);
}

void read_version_2(ByteReader& reader, Description& description) {
  read_manifest(reader, description);
  description.origin = read_point<glm::dvec3>(reader);
  description.bounds = {read_point<glm::vec3>(reader), read_point<glm::vec3>(reader)};
  expect(!description.bounds.empty() && description.bounds.diagonal() > 0, "the model has no size");
  read_grid(reader, description.layout);
  read_sizes(reader, description);
}

}  // namespace

Bytes encode_description(const Description& description) {
  ByteWriter out;
  out.varint(description.textures.size());
  for (const auto& [name, size, mean] : description.textures) {
    out.sized(as_bytes(name));
    out.varint(size);
    out.put(mean);
  }
  description.manifest ? write_version_2(out, description) : write_version_1(out, description);
  within_limit(out.bytes().size(), kMaxDescriptionSize, "bytes in a description");
  const Bytes frame = zstd_compress(out.bytes(), kDescriptionLevel);
  ByteWriter stream;
  stream.put(static_cast<uint32_t>(frame.size()));
  stream.append(frame);
  return stream.take();
}

std::optional<Description> decode_description(ByteSpan prefix, uint8_t version) {
  if (prefix.size() < sizeof(uint32_t)) return std::nullopt;
  ByteReader stream(prefix);
  const auto frame_size = stream.get<uint32_t>();
  if (stream.remaining() < frame_size) return std::nullopt;
  const Bytes content = zstd_decompress(stream.take(frame_size), kMaxDescriptionSize);
  stream.expect_end();

  ByteReader reader(content);
  Description description;
  for (uint32_t left = within_limit(reader.count(), kMaxTextures, "textures"); left > 0; --left)
    description.textures.push_back(
        {read_name(reader), reader.varint(), reader.get<decltype(TextureEntry::mean)>()});
  version == 1 ? read_version_1(reader, description) : read_version_2(reader, description);
  return description;
}

}  // namespace ptm::model
