#include "formats/common/container.h"

#include "formats/common/bits.h"
#include "lib/base/random.h"
#include "tests/formats/reference_bits.h"
#include "tests/support/files.h"

namespace ptm::test {
namespace {

using ::testing::HasSubstr;

constexpr Format kOld{"sample", "\x89TST", 1, "A"};

TEST(Container, AnUnknownOptionalSectionIsSkipped) {
  const Bytes file = write_container(kOld, {}, {{'x', {1, 2, 3}}, {'A', {4, 5}}});
  EXPECT_EQ(to_bytes(read_container(kOld, file).only('A').range.of(file)), (Bytes{4, 5}));
}

TEST(Container, AnUnknownRequiredSectionOrANewerVersionIsRefusedByName) {
  EXPECT_THAT(failure_of([] { read_container(kOld, write_container(kOld, {}, {{'B', {}}})); }),
              HasSubstr("unsupported: the required section 'B'"));
  EXPECT_THAT(failure_of([] {
                read_container(kOld, write_container({"sample", kOld.magic, 2, "A"}, {}, {}));
              }),
              HasSubstr("unsupported: sample version 2"));
}

TEST(Container, BytesAfterTheLastSectionAreCorrupt) {
  Bytes file = write_container(kOld, {}, {{'A', {1}}});
  file.push_back(0);
  EXPECT_THAT(failure_of([&] { read_container(kOld, file); }), HasSubstr("corrupt"));
}

TEST(Bits, GolombCodesReadBackInBothReaders) {
  Random random(1);
  std::vector<std::pair<uint32_t, unsigned>> codes;
  BitWriter writer;
  size_t bits = 0;
  for (int i = 0; i < 500; ++i) {
    const auto [value, order] =
        codes.emplace_back(random.below(size_t{1} << random.below(28)), random.below(8));
    writer.golomb(value, order);
    bits += golomb_length(value, order);
  }
  const Bytes bytes = writer.take();
  EXPECT_EQ(bytes.size(), divide_up<size_t>(bits, 8));
  BitReader reader(bytes);
  reference::Reader plain(bytes);
  for (const auto& [value, order] : codes) {
    ASSERT_EQ(reader.golomb(order), value);
    ASSERT_EQ(plain.golomb(order), value);
  }
  EXPECT_THROW(reader.golomb(), FormatError);
}

}  // namespace
}  // namespace ptm::test
