#include <gtest/gtest.h>

#include "lib/base/random.h"
#include "tests/fuzz/targets.h"

namespace ptm::fuzz {

// NOLINTNEXTLINE(readability-identifier-naming)
void PrintTo(const Target& target, std::ostream* out) { *out << target.name; }

namespace {

class Parser : public ::testing::TestWithParam<Target> {};

TEST_P(Parser, TakesItsSeedsAndSurvivesWhatOnceBrokeIt) {
  const Inputs seeds = GetParam().seeds();
  ASSERT_FALSE(seeds.empty());
  for (const Bytes& seed : seeds) EXPECT_NO_THROW(GetParam().parse(seed));
  for (const Bytes& input : GetParam().faults()) EXPECT_NO_THROW((void)GetParam().accepts(input));
}

TEST_P(Parser, SurvivesDamageBehindValidChecksums) {
  constexpr int kTries = 300;
  const Inputs seeds = GetParam().seeds();
  Random random(1);
  int refused = 0;
  for (int i = 0; i < kTries; ++i) {
    Bytes input = seeds[random.below(seeds.size())];
    input[random.below(input.size())] ^= static_cast<uint8_t>(1 << random.below(8));
    if (i % 4 == 0) input.resize(random.below(input.size()));
    ASSERT_NO_THROW(refused += GetParam().accepts(input) ? 0 : 1) << i;
  }
  EXPECT_GT(refused, 0);
}

INSTANTIATE_TEST_SUITE_P(Fuzz, Parser, ::testing::ValuesIn(all_targets()),
                         ::testing::PrintToStringParamName());

}  // namespace
}  // namespace ptm::fuzz
