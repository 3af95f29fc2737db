#include <sstream>

#include "tests/support/tools.h"

namespace ptm::test {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

std::vector<std::string> tool_names() {
  std::vector<std::string> names;
  for (const fs::directory_entry& entry : fs::directory_iterator(source_folder() / "cmd")) {
    if (entry.path().extension() == ".cpp") names.push_back(entry.path().stem());
  }
  return names;
}

/// Every word that starts with two hyphens.
std::set<std::string> options_in(std::string text) {
  for (size_t at = 0; (at = text.find("\\-", at)) != std::string::npos;) text.erase(at, 1);
  std::set<std::string> options;
  for (size_t at = text.find("--"); at != std::string::npos; at = text.find("--", at + 2)) {
    options.insert(text.substr(at, text.find_first_not_of("-abcdefghijklmnopqrstuvwxyz", at) - at));
  }
  return options;
}

using Manners = ToolTest;

TEST_F(Manners, EveryToolHasHelpWithExamplesAndAVersion) {
  for (const std::string& tool : tool_names()) {
    const Outcome help = run({tool, "-h"});
    EXPECT_EQ(help.exit_code, 0);
    EXPECT_THAT(help.out, HasSubstr("Examples:\n  " + tool + " "));
    EXPECT_THAT(run({tool, "--version"}).out, ::testing::MatchesRegex(tool + " [0-9.]+\n"));
  }
}

TEST_F(Manners, WrongUsageIsOneLineAndExitCodeTwo) {
  for (const std::string& tool : tool_names()) {
    for (const std::vector<std::string>& words :
         std::vector<std::vector<std::string>>{{tool},
                                               {tool, "a", "--no-such-flag"},
                                               {tool, "a", "-j", "-1"},
                                               {tool, "a", "-j", "1.5"}}) {
      const Outcome outcome = run(words);
      EXPECT_EQ(outcome.exit_code, 2) << ::testing::PrintToString(words);
      EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1) << outcome.err;
      EXPECT_EQ(outcome.out, "");
    }
    EXPECT_EQ(run({tool, "a", "-j", "x", "--json"}).json()["ok"], false);
  }
}

TEST_F(Manners, APlotGoesNeitherOverTheOutputNorIntoTheJson) {
  for (const char* tool : {"ptm-cells", "ptm-pack"}) {
    EXPECT_THAT(run({tool, "a.obj", "-o", "b", "--plot", "./b"}).err, HasSubstr("the same file"));
    EXPECT_THAT(run({tool, "a.obj", "-o", "b", "--plot", "-", "--json"}).err,
                HasSubstr("share stdout"));
  }
}

TEST_F(Manners, AMissingInputIsNamedOnOneLineWhateverItsName) {
  const std::string name = "no\nsuch\x1b[0m.obj";
  const std::vector<std::string> parts = {R"(no\x0asuch\x1b[0m.obj)", "No such file"};
  for (const char* tool :
       {"ptm-encode", "ptm-decode", "ptm-mesh", "ptm-pack", "ptm-cells", "ptm-build"})
    expect_refusal({tool, name, "-o", "out"}, parts);
  for (const char* tool : {"ptm-info", "ptm-lambda", "ptm-verify", "ptm-serve"})
    expect_refusal({tool, name}, parts);
  expect_refusal({"ptm-ach", name, "in.cells", "-o", "out"}, parts);
  expect_refusal({"ptm-view", name, "--headless", "--frames", "out"}, parts);
  const Json report = run({"ptm-info", "\"\xFF\".ptm", "--json"}).json();
  EXPECT_EQ(report["ok"], false);
  EXPECT_THAT(report["error"].get<std::string>(), HasSubstr("\".ptm: No such file"));
}

TEST_F(Manners, EachManPageListsTheOptionsOfItsTool) {
  const std::set<std::string> common = {"--help",    "--version", "--quiet",
                                        "--verbose", "--json",    "--jobs"};
  for (const std::string& tool : tool_names()) {
    std::istringstream page(read_text(source_folder() / "man" / (tool + ".1")));
    EXPECT_THAT(page.str(), HasSubstr(".SH EXAMPLES")) << tool;
    std::string tags;
    for (std::string line, previous; std::getline(page, line); previous = line)
      tags += previous == ".TP" || previous.ends_with("for batches:") ? line + '\n' : "";
    std::set<std::string> documented = options_in(tags);
    documented.insert(common.begin(), common.end());
    EXPECT_EQ(documented, options_in(run({tool, "--help"}).out)) << tool;
  }
}

TEST_F(Manners, TheTextureToolsLoadNoModelOrGraphicsLibrary) {
  const std::string libraries = run({"ldd", tool_folder() / "ptm-encode"}).out;
  EXPECT_THAT(libraries, HasSubstr("libpng"));
  for (const char* heavy : {"assimp", "epoxy", "embree", "curl"})
    EXPECT_THAT(libraries, Not(HasSubstr(heavy)));
}

}  // namespace
}  // namespace ptm::test
