#include "lib/base/text.h"
#include "lib/base/units.h"
#include "tests/support/files.h"

namespace ptm::test {
namespace {

using namespace std::string_view_literals;

TEST(Units, SizesArePowersOf1024AndRatesOf1000) {
  EXPECT_EQ(parse_size("010"), 10);
  EXPECT_EQ(parse_size("6k"), 6144);
  EXPECT_EQ(parse_size("1.5MiB"), 1572864);
  EXPECT_EQ(parse_rate("56kbit"), 7000);
  EXPECT_EQ(parse_rate("2Mbit"), 250000);
  EXPECT_EQ(parse_time("50ms"), 0.05);
  EXPECT_EQ(parse_time("20s"), 20);
  for (const char* wrong : {"", "-1", "k", "1e3", "4X", "nan", "99999999999999999999G"})
    EXPECT_FALSE(parse_size(wrong)) << wrong;
  for (const char* wrong : {"100", "0kbit", "2MB"}) EXPECT_FALSE(parse_rate(wrong)) << wrong;
}

TEST(Text, EveryEncodingThatEditorsSaveGivesTheSameText) {
  for (const std::string_view saved : {"caf\xC3\xA9"sv,
                                       "\xEF\xBB\xBF"
                                       "caf\xC3\xA9"sv,
                                       "caf\xE9"sv,
                                       "\xFF\xFE"
                                       "c\0a\0f\0\xE9\0"sv,
                                       "\xFE\xFF\0c\0a\0f\0\xE9"sv, "c\0a\0f\0\xE9\0"sv}) {
    EXPECT_EQ(decode_text(as_bytes(saved)), "caf\xC3\xA9");
  }
  EXPECT_EQ(folded("CAFE\xCC\x81"), folded("caf\xC3\xA9"));
}

TEST(Files, WritingReplacesAFileWholeAndLeavesNothingElse) {
  const TempFolder folder;
  folder.write("new/folder/a", "first");
  folder.write("new/folder/a", "2nd");
  EXPECT_EQ(contents_of(folder.path()),
            (std::map<std::string, Bytes>{{"new/folder/a", {'2', 'n', 'd'}}}));
}

TEST(Files, ALinkOrADeviceIsWrittenThroughAndNotReplaced) {
  const TempFolder folder;
  fs::create_symlink(folder.write("real", "old"), folder / "link");
  fs::create_symlink("/dev/null", folder / "sink");
  folder.write("link", "new");
  folder.write("sink", "gone");
  EXPECT_EQ(read_text(folder / "real"), "new");
  EXPECT_TRUE(fs::is_character_file(folder / "sink"));
}

}  // namespace
}  // namespace ptm::test
