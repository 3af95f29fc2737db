#pragma once
// The units of a .pmesh or .ptmodel file, as plainly as their specification puts them.

#include <map>

#include "tests/formats/reference_bits.h"

namespace ptm::test::reference {

struct Units {
  Int version = 0;
  Int steps = 0;
  std::map<Int, Data> streams;
  bool all = false;
};

/// The whole units of a prefix.
inline Units read_units(const Data& prefix) {
  Reader file(prefix);
  const Data magic = file.bytes(4);
  require(magic == Data{0x89, 'P', 'M', 'H'} || magic == Data{0x89, 'P', 'M', 'D'});
  const Int version = file.bits(8);
  require(version == 1 || (version == 2 && magic[3] == 'D'));
  const Int index_size = file.bits(32);
  Reader index(file.bytes(index_size - 13));
  require(file.bits(32) == checksum_of(Reader(prefix).bytes(index_size - 4)));
  const Int unit_size = Reader(index.bytes(index.varint())).varint();
  require(index.bits(8) == 'U');
  const Int file_size = index_size + index.varint();

  Units units{version};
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

}  // namespace ptm::test::reference
