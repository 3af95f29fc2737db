#include "tests/formats/reference_model.h"

#include <map>

namespace ptm::test::reference {
namespace {

struct Units {
  Int steps = 0;
  std::map<Int, Data> streams;
  bool all = false;
};

Units read_units(const Data& prefix) {
  Reader file(prefix);
  const Data magic = file.bytes(4);
  require(magic == Data{0x89, 'P', 'M', 'H'} || magic == Data{0x89, 'P', 'M', 'D'});
  require(file.bits(8) == 1);
  const Int index_size = file.bits(32);
  Reader index(file.bytes(index_size - 13));
  require(file.bits(32) == checksum_of(Reader(prefix).bytes(index_size - 4)));
  const Int unit_size = Reader(index.bytes(index.varint())).varint();
  require(index.bits(8) == 'U');
  const Int file_size = index_size + index.varint();

  Units units;
  for (Int k = 0, start = index_size; start < file_size; ++k) {
    const Int end = std::min((k + 1) * unit_size, file_size);
    if (end > std::ssize(prefix)) break;
    const Data content = file.bytes(end - start - 4);
    const auto seed = static_cast<uint64_t>(k);
    require(file.bits(32) ==
            static_cast<uint32_t>(XXH3_64bits_withSeed(content.data(), content.size(), seed)));
    Reader unit(content);
    units.steps += unit.varint();
    while (unit.left() > 0) {
      const Int number = unit.varint() - 1;
      if (number < 0) break;
      std::ranges::copy(unit.bytes(unit.varint()), std::back_inserter(units.streams[number]));
    }
    units.all = end == file_size;
    start = end;
  }
  return units;
}

struct ModelDescription : MeshLayout {
  std::vector<Int> texture_sizes;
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

}  // namespace

ModelContent decode_model(const Data& prefix) {
  Units units = read_units(prefix);
  const ModelDescription description = read_description(Reader(units.streams[0]));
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
