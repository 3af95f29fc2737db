#include "lib/import/gltf_draco.h"

#include <draco/compression/decode.h>

#include "formats/gltf/names.h"

namespace ptm::gltf {
namespace {

std::unique_ptr<draco::Mesh> decode_draco(const Member& compressed, Buffers& buffers) {
  const std::string_view bytes = as_text(buffers.view(compressed["bufferView"]));
  draco::DecoderBuffer buffer;
  buffer.Init(bytes.data(), bytes.size());
  auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
  if (!decoded.ok())
    compressed.fail("the Draco mesh does not decode: " + decoded.status().error_msg_string());
  return std::move(decoded).value();
}

Accessor draco_attribute(const draco::Mesh& mesh, const Member& id, const ElementType& type) {
  const draco::PointAttribute* attribute =
      mesh.GetAttributeByUniqueId(static_cast<uint32_t>(id.whole()));
  if (attribute == nullptr) id.fail("the Draco mesh lacks this attribute");
  // Draco has already scaled what it knows to be normalised.
  ElementType scaled = type;
  scaled.normalized = type.normalized && attribute->normalized();
  Accessor accessor{type};
  std::array<double, 16> numbers{};
  for (draco::PointIndex point(0); point < mesh.num_points(); ++point) {
    attribute->ConvertValue(attribute->mapped_index(point), static_cast<int8_t>(type.width()),
                            numbers.data());
    for (size_t c = 0; c < type.width(); ++c) accessor.words.push_back(scaled.word_of(numbers[c]));
  }
  return accessor;
}

Accessor draco_indices(const draco::Mesh& mesh) {
  Accessor indices{kIndexType};
  for (draco::FaceIndex face(0); face < mesh.num_faces(); ++face) {
    for (const draco::PointIndex& point : mesh.face(face)) indices.words.push_back(point.value());
  }
  return indices;
}

void set_accessor(Document& document, uint32_t index, Accessor accessor) {
  document.json["accessors"][index].update(
      {{"componentType", accessor.type.component}, {"count", accessor.count()}});
  document.accessors[index] = std::make_shared<Accessor>(std::move(accessor));
}

}  // namespace

void unpack_draco(Document& document, const Graph& graph, Buffers& buffers) {
  const Member meshes = Member(document.json)["meshes"];
  // Primitives may share one. Each accessor that it fills is noted with its buffer view.
  std::map<uint32_t, uint64_t> view_of_accessor;
  for (size_t m = 0; m < graph.meshes.size(); ++m) {
    for (size_t p = 0; p < graph.meshes[m].primitives.size(); ++p) {
      const Primitive& primitive = graph.meshes[m].primitives[p];
      const Member compressed = meshes.at(m)["primitives"].at(p).extension(kDraco);
      if (!compressed.exists()) continue;
      std::unique_ptr<draco::Mesh> mesh;
      const auto is_new = [&](uint32_t accessor) {
        const uint64_t view = compressed["bufferView"].whole();
        const auto [entry, added] = view_of_accessor.try_emplace(accessor, view);
        if (entry->second != view) compressed.fail("two Draco meshes share an accessor");
        if (added && !mesh) mesh = decode_draco(compressed, buffers);
        return added;
      };
      for (const auto& [name, accessor] : primitive.attributes) {
        if (const Member id = compressed["attributes"][name]; id.exists() && is_new(accessor))
          set_accessor(document, accessor,
                       draco_attribute(*mesh, id, graph.accessors[accessor].type));
      }
      const uint32_t indices =
          primitive.indices ? *primitive.indices : append_accessor(document, {kIndexType});
      if (is_new(indices)) set_accessor(document, indices, draco_indices(*mesh));
      Json& json = document.json["meshes"][m]["primitives"][p];
      json["indices"] = indices;
      if (primitive.mode == Mode::strip) json.erase("mode");
      erase_extension(json, kDraco);
    }
  }
  forget_extension(document.json, kDraco);
}

}  // namespace ptm::gltf
