// Whole models: a glTF file on its way in, and a packed one on its way out.

#include "formats/common/zstd.h"
#include "formats/gltf/check.h"
#include "formats/model/decode.h"
#include "lib/asset/export.h"
#include "lib/geometry/poser.h"
#include "lib/image/write.h"
#include "lib/import/readers.h"
#include "lib/pack/document.h"
#include "lib/verify/compare_documents.h"
#include "tests/fuzz/parts.h"
#include "tests/fuzz/targets.h"
#include "tests/support/documents.h"

namespace ptm::fuzz {
namespace {

/// Larger ones are as valid, and only slow the search down.
bool is_small(const gltf::Graph& graph) {
  constexpr uint64_t kMost = 1 << 12;
  return std::ranges::all_of(graph.accessors,
                             [](const auto& entry) { return entry.count.value_or(0) < kMost; });
}

CodedDocument coded_with_blank_textures(const Model& model, bool lossless) {
  Log silent;
  const std::vector<ImageShape> shapes(model.textures.size(), {1, 1, 4, 8});
  CodedDocument coded = encode_document(model.document, shapes, {}, lossless, "model", silent);
  coded.description.textures.resize(shapes.size());
  return coded;
}

/// The parts are a description, a count of steps, the vertex splits, and the data stream.
std::vector<Bytes> parts_of_document(const CodedDocument& coded) {
  const Bytes description = model::encode_description(coded.description);
  ByteWriter steps;
  steps.varint(coded.mesh.stream.steps.size());
  return {zstd_decompress(ByteSpan(description).subspan(sizeof(uint32_t)), UINT32_MAX),
          steps.take(), coded.mesh.stream.bytes, coded.data};
}

model::Description description_in(ByteSpan content) {
  const Bytes frame = zstd_compress(content, 1);
  ByteWriter stream;
  stream.put(static_cast<uint32_t>(frame.size()));
  stream.append(frame);
  return model::decode_description(stream.bytes(), 2).value();
}

gltf::Document assembled(const model::Description& description, std::span<const ByteSpan> parts) {
  pmesh::Decoder decoder(description.layout, description.whole);
  decoder.feed(parts[2]);
  decoder.refine(ByteReader(parts[1]).varint_below(UINT32_MAX));
  model::ShownTriangles().count(description, decoder.surface());
  model::Assembler assembler(description);
  assembler.feed(parts[3]);
  return assembler.document(decoder.surface());
}

void parse_document(ByteSpan input) {
  const std::vector<ByteSpan> parts = split(input, 4);
  const model::Description description = description_in(parts[0]);
  const gltf::Graph& graph = description.manifest->graph;
  if (!is_small(graph)) return;
  const gltf::Document document = assembled(description, parts);
  for (const Mesh& mesh : rest_meshes(graph, document.accessors, description.origin))
    require(mesh.material < description.materials.size(), "a mesh has a material");
  for (const gltf::Clip& clip : graph.clips) {
    if (gltf::has_data(clip, document.accessors))
      Poser(graph, document.accessors)
          .place(gltf::pose_at(graph, document.accessors, clip, 0.4), {});
  }
  encode_glb(document, std::vector<TextureSource>(description.textures.size(),
                                                  {"", encode_png(Image::blank({1, 1, 4, 8}))}));
}

Inputs document_seeds() {
  Inputs seeds;
  for (const bool lossless : {false, true})
    seeds.push_back(
        join(parts_of_document(coded_with_blank_textures(test::whole_model(3), lossless))));
  return seeds;
}

/// The parts are the chunks of a GLB. Whatever is taken must come back.
void parse_packing(ByteSpan input) {
  static const test::TempFolder folder;
  const std::vector<ByteSpan> chunks = split(input, 2);
  Log silent;
  const ImportOptions options{.allow_missing = true};
  SceneBuilder builder(folder / "model", options, silent);
  const Model source = read_gltf_model(glb_of(chunks[0], chunks[1]), builder);
  if (!is_small(gltf::Graph(source.document.json))) return;
  for (const bool lossless : {false, true}) {
    const std::vector<Bytes> coded = parts_of_document(coded_with_blank_textures(source, lossless));
    const std::vector<ByteSpan> parts(coded.begin(), coded.end());
    const model::Description description = description_in(parts[0]);
    const std::string failure = test::failure_of(
        [&] { compare_documents(source.document, assembled(description, parts), description); });
    require(failure.empty(), ("a packed model verifies: " + failure).c_str());
  }
}

Inputs packing_seeds() {
  const Model model = test::whole_model(3);
  const Bytes file = encode_glb(model.document, model.textures);
  ByteReader reader(file);
  reader.take(12);
  std::vector<Bytes> chunks;
  while (reader.remaining() > 0)
    chunks.push_back(to_bytes(reader.take(reader.get<std::array<uint32_t, 2>>()[0])));
  return {join(chunks)};
}

}  // namespace

std::vector<Target> document_targets() {
  return {{"document", parse_document, document_seeds}, {"packing", parse_packing, packing_seeds}};
}

}  // namespace ptm::fuzz
