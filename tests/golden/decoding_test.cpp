#include "formats/model/file_decoder.h"
#include "tests/golden/transcript.h"
#include "tests/support/files.h"

namespace ptm::test {
namespace {

TEST(Golden, EveryFileDecodesAsItAlwaysHas) {
  const std::vector<fs::path> transcripts = golden_files({".txt"});
  ASSERT_EQ(transcripts.size(), 26);
  for (const fs::path& expected : transcripts) {
    const fs::path file = fs::path(expected).replace_extension();
    EXPECT_EQ(transcript_of(file), read_text(expected)) << file;
  }
}

TEST(Golden, EveryPrefixNeedsMoreAndShowsWhatItHas) {
  for (const fs::path& path : golden_files({".ptm", ".spiht", ".pmesh", ".ptmodel"})) {
    const Bytes file = read_file(path);
    FileDecoder decoder;
    for (const uint8_t& byte : file) {
      ASSERT_FALSE(decoder.is_complete()) << path;
      decoder.feed({&byte, 1});
      for (const PrefixDecoder& texture : decoder.textures())
        ASSERT_FALSE(texture.image(2).data.empty());
    }
    EXPECT_TRUE(decoder.is_complete()) << path;
  }
}

}  // namespace
}  // namespace ptm::test
