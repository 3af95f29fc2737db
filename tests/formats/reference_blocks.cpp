#include "tests/formats/reference_blocks.h"

#include "tests/formats/reference_errors.h"

namespace ptm::test::reference {
namespace {

Words read_series(ErrorDecoder& in, const AccessorType& type, Int count) {
  const Int exponent = in.number("exponent");
  const Int order = in.number("order");
  require(exponent < 200 && order < 3);
  const Int width = type.width;
  Words read;
  Words misses;
  for (Int i = 0, surprise = 2; i < count * width; ++i) {
    const Int e = i / width;
    uint32_t expected = 0;
    if (order > 0 && e > 0) expected = read[i - width];
    if (order > 1 && e > 1) expected = (2 * read[i - width]) - read[i - (2 * width)];
    const Int trend = e < 2 ? 0 : 6 * len(misses[i - width]);
    read.push_back(in.word({"series", {exponent > 0, at_most(e, 2)}}, trend, expected, surprise));
    misses.push_back(std::min(read.back() - expected, expected - read.back()));
  }
  for (uint32_t& word : read) {
    word =
        exponent == 0
            ? type.fit(word)
            : type.store(std::ldexp(static_cast<int32_t>(word), static_cast<int>(exponent) - 100));
  }
  return read;
}

}  // namespace

void read_block(const DocumentDescription& description, Reader block, DocumentData& data) {
  if (block.left() == 0) return;
  for (Int left = block.varint(); left > 0; --left) {
    const Int index = block.varint();
    const Data bytes = unzstd(block.sized());
    require(std::ssize(bytes) == description.view_sizes.at(index));
    require(data.views.emplace(index, bytes).second);
  }
  Reader stream(block.sized());
  ErrorDecoder in(stream);
  const Row<Int> list = in.list("accessors", 0);
  for (Int place = 0; place < list.count(); ++place) {
    AccessorData& accessor = data.accessors[list[place]];
    require(accessor.count && !accessor.words);
    if (place > 0 && in.flag("twin")) {
      const AccessorData& twin = data.accessors[list[place - 1 - in.number("twins")]];
      require(twin.type == accessor.type && twin.count == accessor.count);
      accessor.words = twin.words;
    } else {
      accessor.words = read_series(in, accessor.type, *accessor.count);
    }
  }
}

}  // namespace ptm::test::reference
