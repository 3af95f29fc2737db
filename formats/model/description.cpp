#include "formats/model/description.h"

#include <cmath>

#include "formats/common/material_json.h"
#include "formats/common/zstd.h"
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

void write_layout(ByteWriter& out, const pmesh::Layout& layout) {
  out.put(layout.corner);
  out.put(layout.step);
  for (int axis = 0; axis < 3; ++axis) out.varint(static_cast<uint32_t>(layout.extent[axis]));
  out.put(layout.normal_bits);
  out.put(layout.color_scale);
  pmesh::write_groups(out, layout.groups);
}

pmesh::Layout read_layout(ByteReader& reader, size_t material_count) {
  pmesh::Layout layout{read_point<glm::vec3>(reader), reader.get<float>()};
  for (int axis = 0; axis < 3; ++axis)
    layout.extent[axis] = static_cast<int32_t>(reader.varint_below(1U << pmesh::kMaxPositionBits));
  layout.normal_bits = static_cast<uint8_t>(reader.varint_below(pmesh::kMaxNormalBits + 1));
  layout.color_scale = static_cast<pmesh::ColorScale>(reader.varint_below(3));
  layout.groups = pmesh::read_groups(reader, material_count);
  expect(layout.step > 0 && layout.step <= 2 * kMaxCoordinate && layout.extent != glm::ivec3(0) &&
             layout.normal_bits >= pmesh::kMinNormalBits && !layout.groups.empty(),
         "the mesh's layout is impossible");
  return layout;
}

std::string read_name(ByteReader& reader) { return std::string(as_text(reader.sized())); }

}  // namespace

Bytes encode_description(const Description& description) {
  ByteWriter out;
  out.varint(description.textures.size());
  for (const auto& [name, size, mean] : description.textures) {
    out.sized(as_bytes(name));
    out.varint(size);
    out.put(mean);
  }
  write_materials(out, description.materials);
  out.put(description.origin);
  write_layout(out, description.layout);
  pmesh::write_counts(out, description.whole);
  out.varint(description.base_triangles);
  out.varint(description.mesh_size);
  out.varint(description.viewpoints.size());
  for (const auto& [name, eye, target, fov] : description.viewpoints) {
    out.sized(as_bytes(name));
    out.put(eye);
    out.put(target);
    out.put(fov);
  }
  within_limit(out.bytes().size(), kMaxDescriptionSize, "bytes in a description");
  const Bytes frame = zstd_compress(out.bytes(), kDescriptionLevel);
  ByteWriter stream;
  stream.put(static_cast<uint32_t>(frame.size()));
  stream.append(frame);
  return stream.take();
}

std::optional<Description> decode_description(ByteSpan prefix) {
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
  description.materials = read_materials(reader, description.textures.size());
  description.origin = read_point<glm::dvec3>(reader);
  description.layout = read_layout(reader, description.materials.size());
  description.whole = pmesh::read_counts(reader);
  expect(description.whole.triangles > 0, "there is no mesh");
  description.base_triangles = reader.varint_below(description.whole.triangles + 1);
  description.mesh_size = reader.varint();
  for (uint32_t left = within_limit(reader.count(), kMaxViewpoints, "viewpoints"); left > 0;
       --left) {
    const Viewpoint view{read_name(reader), read_point<glm::dvec3>(reader),
                         read_point<glm::dvec3>(reader), reader.get<double>()};
    expect(camera_fault(view).empty(), "a viewpoint is impossible");
    description.viewpoints.push_back(view);
  }
  return description;
}

}  // namespace ptm::model
