#include <fstream>

#include "formats/model/decode.h"
#include "formats/texture/texture.h"
#include "lib/verify/verify.h"
#include "tests/formats/as_reference.h"
#include "tests/formats/reference_decoder.h"
#include "tests/golden/transcript.h"
#include "tests/support/files.h"

namespace ptm::test {
namespace {

TEST(Golden, ThePlainDecodersAgreeAndMeetEveryCodingMode) {
  std::set<std::string> features;
  for (const fs::path& path : golden_files({".ptm"})) {
    ReferenceResult plain = reference_decode(read_file(path));
    EXPECT_TRUE(plain.levels[0] == decode_texture(read_file(path))) << path;
    features.merge(plain.features);
  }
  EXPECT_EQ(features.size(), 12);
  for (const fs::path& path : golden_files({".spiht"})) {
    const Bytes file = read_file(path);
    EXPECT_TRUE(reference_decode_spiht(file, file.size(), 0) == decode_texture(file)) << path;
  }
  for (const fs::path& path : golden_files({".pmesh", ".ptmodel"})) {
    const Bytes file = read_file(path);
    EXPECT_TRUE(reference::decode_model(file).triangles ==
                as_reference(model::Contents(file).surface()))
        << path;
  }
}

/// Each file of the output in turn gets every cut, a flipped bit in every byte, and a byte more.
void expect_verify_to_notice_damage(const fs::path& original) {
  const TempFolder folder;
  const fs::path copy = folder / original.filename();
  fs::copy(original, copy);
  Log log;
  const auto passes = [&] {
    return verify(std::nullopt, copy, {.max_memory = 1 << 30}, log).at(0).error.empty();
  };
  ASSERT_TRUE(passes()) << original;
  for (const auto& [name, bytes] : contents_of(folder.path())) {
    const auto passes_as = [&](ByteSpan damaged) {
      fs::remove(folder / name);
      std::ofstream(folder / name) << as_text(damaged);
      return passes();
    };
    Bytes file = bytes;
    for (size_t i = 0; i < file.size(); ++i) {
      ASSERT_FALSE(passes_as(ByteSpan(file).first(i))) << name << " cut to " << i;
      file[i] ^= static_cast<uint8_t>(1 << (i % 8));
      ASSERT_FALSE(passes_as(file)) << name << " flipped at " << i;
      file[i] = bytes[i];
    }
    file.push_back('\n');
    ASSERT_FALSE(passes_as(file)) << name;
    ASSERT_TRUE(passes_as(bytes)) << name;
  }
}

TEST(Golden, VerifyNoticesAnyDamageToAFile) {
  for (const fs::path& path : golden_files({".ptm", ".spiht", ".pmesh", ".ptmodel", ".cells"}))
    expect_verify_to_notice_damage(path);
}

TEST(Golden, VerifyNoticesAnyDamageToAScene) {
  expect_verify_to_notice_damage(golden_files({".scene"}).at(0));
}

}  // namespace
}  // namespace ptm::test
