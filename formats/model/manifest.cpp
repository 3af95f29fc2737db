#include "formats/model/manifest.h"

#include <glm/ext/matrix_transform.hpp>
#include <numeric>

#include "formats/gltf/materials.h"
#include "formats/gltf/pose.h"
#include "formats/gltf/writer.h"
#include "formats/model/block.h"
#include "formats/model/description.h"

namespace ptm::model {
namespace {

constexpr uint64_t kMaxBlockSize = uint64_t{1} << 32;
constexpr uint32_t kMaxDocumentValues = 1U << 23;

gltf::Document read_document(ByteReader& reader, size_t texture_count) {
  gltf::Document document;
  const std::string_view text = as_text(reader.sized());
  // Each takes far more memory than its few bytes.
  within_limit(static_cast<uint64_t>(std::ranges::count_if(
                   text, [](char c) { return c == ',' || c == '[' || c == '{'; })),
               kMaxDocumentValues, "values in a document");
  try {
    document.json = parse_shallow(text);
  } catch (const Json::exception&) {
    throw_corrupt("the document is not JSON");
  }
  expect(document.json.is_object(), "the document is not glTF");
  const gltf::Member root(document.json);
  for (size_t image = 0; image < root["images"].size(); ++image) {
    const uint32_t number = reader.varint_below(texture_count + 1);
    document.image_textures.push_back(number > 0 ? std::optional(number - 1) : std::nullopt);
  }
  return document;
}

/// Before any is decoded, since a few bytes can code any number of equal ones.
void check_stated_data(const Manifest& manifest) {
  uint64_t numbers = 0;
  for (const auto& [type, count] : manifest.graph.accessors)
    numbers = within_limit(numbers + (count.value_or(0) * type.width()), kMaxAccessorNumbers,
                           "numbers in accessors");
  for (const gltf::Member& view : gltf::Member(manifest.document.json)["bufferViews"].items())
    numbers = within_limit(numbers + (view["byteLength"].whole(0) / sizeof(uint32_t)),
                           kMaxAccessorNumbers, "numbers in accessors");
}

void read_parts(ByteReader& reader, Manifest& manifest, pmesh::Layout& layout) {
  manifest.frames.resize(reader.count());
  for (auto& [corner, step] : manifest.frames) {
    corner = reader.get<glm::vec3>();
    step = reader.get<glm::vec3>();
    expect(is_within_reach(corner) && is_within_reach(step / 2.0F) &&
               std::min({step.x, step.y, step.z}) > 0,
           "a frame is impossible");
  }
  uint64_t record_numbers = 0;
  for (Part& part : manifest.parts) {
    part.frame = reader.varint_below(manifest.frames.size());
    part.triangles = within_limit(reader.varint(), kMaxTriangles, "triangles");
    part.uv_bits = static_cast<uint8_t>(reader.varint_below(pmesh::kMaxUvBits + 1));
    part.finish = static_cast<Finish>(reader.varint_below(static_cast<int>(Finish::exact) + 1));
    for (const pmesh::Field& field : layout.fields.emplace_back(part.fields()))
      record_numbers = within_limit(record_numbers + (uint64_t{part.triangles} * field.width),
                                    kMaxRecordNumbers, "numbers in further attributes");
  }
  layout.groups.resize(reader.varint_below((2 * manifest.parts.size()) + 1));
  for (pmesh::Group& group : layout.groups) {
    const uint32_t code = reader.varint_below(2 * manifest.parts.size());
    manifest.part_of_group.push_back(code / 2);
    group = manifest.parts[code / 2].group(code / 2, code % 2 == 1);
  }
}

/// A mesh of that kind, with a node of its own.
void add_kind(gltf::Document& document, const Mesh& empty, const glm::dvec3& origin) {
  const Json primitive = gltf::add_primitive(document, empty);
  const uint32_t mesh =
      gltf::append(document.json, "meshes", {{"primitives", Json::array({primitive})}});
  gltf::add_root(document.json,
                 gltf::placed({{"mesh", mesh}}, glm::translate(glm::dmat4(1), origin)));
}

}  // namespace

Manifest::Manifest(gltf::Document first)
    : document(std::move(first)), graph(document.json), parts(parts_of(graph)) {
  document.accessors.resize(graph.accessors.size());
}

uint64_t Manifest::data_size() const {
  return std::reduce(block_sizes.begin(), block_sizes.end(), finish_size);
}

uint64_t Manifest::shown_triangles() const {
  uint64_t count = 0;
  for (const Part& part : parts) count += part.copies * part.triangles;
  return count;
}

void write_manifest(ByteWriter& out, const Description& description) {
  const Manifest& manifest = *description.manifest;
  out.sized(as_bytes(compact_text(manifest.document.json)));
  for (const std::optional<uint32_t>& texture : manifest.document.image_textures)
    out.varint(texture ? *texture + 1 : 0);
  out.varint(manifest.frames.size());
  for (const Frame& frame : manifest.frames) out.put(frame);
  for (const Part& part : manifest.parts) {
    out.varint(part.frame);
    out.varint(part.triangles);
    out.put(part.uv_bits);
    out.put(part.finish);
  }
  out.varint(description.layout.groups.size());
  for (const pmesh::Group& group : description.layout.groups)
    out.varint((2 * group.material) + (group.faceted ? 1 : 0));
  out.varint(manifest.is_lossless ? 1 : 0);
  out.sized(manifest.first_block);
  out.varint(manifest.block_sizes.size());
  for (const uint64_t size : manifest.block_sizes) out.varint(size);
  out.varint(manifest.finish_size);
}

void read_manifest(ByteReader& reader, Description& description) {
  const auto manifest =
      std::make_shared<Manifest>(read_document(reader, description.textures.size()));
  check_stated_data(*manifest);
  read_parts(reader, *manifest, description.layout);
  description.shown_triangles =
      within_limit(manifest->shown_triangles(), kMaxTriangles, "triangles");
  manifest->is_lossless = reader.varint_below(2) == 1;
  manifest->first_block = to_bytes(reader.sized());
  manifest->block_sizes.resize(reader.varint_below(reader.remaining() + 1));
  for (uint64_t& size : manifest->block_sizes) size = reader.varint_below(kMaxBlockSize);
  manifest->finish_size = reader.varint_below(kMaxBlockSize);

  gltf::Document& document = manifest->document;
  const gltf::Graph& graph = manifest->graph;
  decode_block(manifest->first_block, document.json, graph, document.accessors, document.views);
  description.materials = gltf::materials_of(document.json, graph, document.image_textures);
  for (Viewpoint& view :
       gltf::viewpoints_of(document.json, graph, graph.shown_nodes(), gltf::rest_pose(graph))) {
    if (camera_fault(view).empty()) description.viewpoints.push_back(std::move(view));
  }
  description.manifest = manifest;
}

std::shared_ptr<const Manifest> manifest_of(const Description& description) {
  if (description.manifest) return description.manifest;
  const pmesh::Layout& layout = description.layout;
  const pmesh::Kinds kinds(layout.groups);
  gltf::Document document = gltf::empty_document();
  for (const auto& [material, attributes] : kinds.all)
    add_kind(document, {material, attributes}, description.origin);
  for (const Viewpoint& view : description.viewpoints)
    gltf::add_root(document.json, gltf::add_camera(document.json, view));
  gltf::MaterialWriter materials(document);
  for (uint32_t i = 0; i < description.textures.size(); ++i)
    materials.add_image(i, description.textures[i].name);
  materials.add_all(description.materials);
  for (Json& accessor : document.json["accessors"]) accessor.erase("count");
  document.accessors.clear();

  const auto manifest = std::make_shared<Manifest>(std::move(document));
  manifest->frames = {{layout.corner, glm::vec3(layout.step)}};
  manifest->part_of_group = kinds.of_group;
  return manifest;
}

}  // namespace ptm::model
