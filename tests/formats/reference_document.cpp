#include "tests/formats/reference_document.h"

#include "tests/formats/reference_blocks.h"
#include "tests/formats/reference_finish.h"
#include "tests/formats/reference_units.h"

namespace ptm::test::reference {
namespace {

void fill_accessors(const PartDescription& part, const PartData& data,
                    Row<AccessorData>& accessors) {
  if (data.indices.empty()) return;
  AccessorData& indices = accessors[part.indices];
  if (data.vertices.count() > indices.type.largest()) indices.type = {AccessorType::kU32};
  indices.words.emplace();
  for (const Int index : data.indices) indices.words->push_back(static_cast<uint32_t>(index));
  for (Int i = 0; i < part.attributes.count(); ++i) {
    Words& words = accessors[part.attributes[i].accessor].words.emplace();
    for (const PartVertex& vertex : data.vertices)
      words.insert(words.end(), vertex.elements[i].begin(), vertex.elements[i].end());
  }
}

}  // namespace

DocumentContent decode_document(const Data& prefix) {
  Units units = read_units(prefix);
  require(units.version == 2);
  const DocumentDescription description = read_document_description(Reader(units.streams[0]));
  DocumentContent content{{description.accessors, {}}, description.json};

  const SplitMesh mesh =
      units.steps == 0 ? SplitMesh{}
                       : decode_splits(description.layout, Reader(units.streams[1]), units.steps);
  const bool mesh_is_whole =
      mesh.vertices == description.vertices && std::ssize(mesh.triangles) == description.triangles;
  Row<PartData> parts = make_parts(description, mesh);

  read_block(description, Reader(description.first_block), content);
  Reader data(units.streams[2 + description.texture_sizes.count()]);
  Int blocks = 0;
  while (blocks < description.block_sizes.count() && data.left() >= description.block_sizes[blocks])
    read_block(description, Reader(data.bytes(description.block_sizes[blocks++])), content);
  const bool data_is_whole =
      blocks == description.block_sizes.count() && data.left() == description.finish_size;
  content.finished = mesh_is_whole && data_is_whole && description.finish_size > 0;
  if (content.finished) apply_finish(description, Reader(data.rest()), parts);

  for (Int i = 0; i < parts.count(); ++i)
    fill_accessors(description.parts[i], parts[i], content.accessors);
  require(!units.all || (mesh_is_whole && data_is_whole &&
                         std::ssize(units.streams[1]) == description.mesh_size));
  return content;
}

}  // namespace ptm::test::reference
