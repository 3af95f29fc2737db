#include "tests/formats/reference_model.h"

#include "tests/formats/reference_description.h"
#include "tests/formats/reference_units.h"

namespace ptm::test::reference {
namespace {

struct ModelDescription : MeshLayout {
  Row<Int> texture_sizes;
  Int vertices = 0, triangles = 0, mesh_size = 0;
};

ModelDescription read_description(Reader stream) {
  Reader in(unzstd(stream.bytes(stream.bits(32))));
  ModelDescription description;
  for (Int left = in.varint(); left > 0; --left) {
    in.bytes(in.varint());  // name
    description.texture_sizes.push_back(in.varint());
    in.bytes(4);  // mean
  }
  in.bytes(in.varint());  // materials
  in.bytes(24 + 12 + 4);  // origin, corner, step
  for (size_t i = 0; i < 3; ++i) description.extent[i] = in.varint();
  description.normal_length = (Int{1} << (in.bits(8) - 1)) - 1;
  in.bits(8);  // colour scale
  for (Int left = in.varint(); left > 0; --left) {
    in.varint();  // material
    const Int attributes = in.bits(8);
    const bool faceted = in.bits(8) != 0;
    in.bits(8);  // UV bits
    description.groups.push_back({attributes % 2 == 1 && !faceted, attributes / 4 >= 1,
                                  attributes / 4 >= 2, (attributes & 2) != 0});
  }
  description.vertices = in.varint();
  description.triangles = in.varint();
  in.varint();  // base triangles
  description.mesh_size = in.varint();
  return description;
}

ModelDescription read_either(Int version, const Reader& stream) {
  if (version == 1) return read_description(stream);
  const DocumentDescription document = read_document_description(stream);
  return {document.layout, document.texture_sizes, document.vertices, document.triangles,
          document.mesh_size};
}

}  // namespace

ModelContent decode_model(const Data& prefix) {
  Units units = read_units(prefix);
  const ModelDescription description = read_either(units.version, Reader(units.streams[0]));
  const SplitMesh mesh = decode_splits(description, Reader(units.streams[1]), units.steps);
  ModelContent content{mesh.triangles, {}};
  for (const Int size : description.texture_sizes) {
    content.textures.push_back(units.streams[2 + std::ssize(content.textures)]);
    require(!units.all || std::ssize(content.textures.back()) == size);
  }
  require(!units.all || (std::ssize(units.streams[1]) == description.mesh_size &&
                         mesh.vertices == description.vertices &&
                         std::ssize(content.triangles) == description.triangles));
  return content;
}

}  // namespace ptm::test::reference
