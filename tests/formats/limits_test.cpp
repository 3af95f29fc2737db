// Sizes that a file states, among them those that 32 bits would wrap to something harmless.

#include "formats/cells/cells.h"
#include "formats/common/zstd.h"
#include "formats/model/decode.h"
#include "formats/scene/piece.h"
#include "formats/scene/root.h"
#include "formats/texture/texture.h"
#include "lib/client/texture_levels.h"
#include "lib/geometry/placement.h"
#include "tests/support/files.h"
#include "tests/support/oversized_formats.h"

namespace ptm::test {
namespace {

constexpr uint64_t kWraps = uint64_t{1} << 32;
constexpr ImageShape kFourGibibytes{32768, 16384, 4, 16};

void decode_any(const OversizedFile& file) {
  const std::string ending = ending_of(file.name);
  if (ending == ".json") {
    scene::decode_root(file.bytes);
    scene::decode_map(file.map);
  } else if (ending == ".cells") {
    decode_cells(file.bytes);
  } else if (ending == ".ptmodel") {
    (void)model::Contents(file.bytes).surface();
  } else {
    decode_texture(file.bytes);
  }
}

TEST(Sizes, EachOversizedFileIsRefusedForItsCause) {
  for (const OversizedFile& file : oversized_formats())
    EXPECT_THAT(failure_of([&] { decode_any(file); }), ::testing::HasSubstr(file.cause))
        << file.name;
}

TEST(Sizes, TheLargestImageIsCountedRightly) {
  EXPECT_EQ(kFourGibibytes.byte_size(), kWraps);
  const scene::TextureEntry entry{.shape = kFourGibibytes,
                                  .levels{kFourGibibytes.level_count(), scene::TextureLevel()}};
  EXPECT_EQ(TextureLevels(entry).image_size(entry.levels.size() - 1), kWraps);
}

TEST(Sizes, AnImageThatHasNoAddressesIsOutOfMemory) {
  if (sizeof(size_t) == sizeof(uint64_t)) GTEST_SKIP() << "every image has addresses here";
  EXPECT_THROW(Image::blank(kFourGibibytes), std::bad_alloc);
}

TEST(Sizes, ALengthIsNotTakenForItsLowBits) {
  const Bytes four(4);
  EXPECT_THROW(ByteReader(four).take(kWraps + 4), FormatError);
  EXPECT_THROW((void)(ByteRange{kWraps, kWraps + 4}.of(four)), FormatError);

  // One segment, whose content size has eight bytes; then a last block of four plain ones.
  ByteWriter frame;
  frame.append(as_bytes("\x28\xB5\x2F\xFD\xE0"));
  frame.put(kWraps + 4);
  frame.append(Bytes{0x21, 0, 0, 1, 2, 3, 4});
  Bytes bytes = frame.take();
  EXPECT_THROW(zstd_decompress(bytes, 100), FormatError);
  bytes[9] = 0;
  EXPECT_EQ(zstd_decompress(bytes, 100), (Bytes{1, 2, 3, 4}));

  const scene::Piece piece{.levels = {{1, 1}, {1, UINT32_MAX - 1}}, .stream = {0}};
  EXPECT_EQ(piece.details_for(2).size(), kWraps + 2);
}

TEST(Sizes, CopiesAreCountedPastFourBillionTriangles) {
  const PlacedMeshes one{std::make_shared<std::vector<Mesh>>(
      1, Mesh{.triangles = std::vector<Triangle>(size_t{1} << 16)})};
  EXPECT_EQ(triangle_count(std::vector(size_t{1} << 16, one)), kWraps);
}

}  // namespace
}  // namespace ptm::test
