// What a script or program written against a release relies on. See README.md beside this file.

#include <iterator>
#include <list>
#include <sstream>

#include "tests/support/rooms.h"
#include "tests/support/tools.h"

namespace ptm::test {
namespace {

using Words = std::vector<std::string>;

struct Released : ToolTest {
  /// A line that starts with "$ ", and the words up to the next.
  struct Entry {
    std::string command;
    Words words;
  };

  [[nodiscard]] std::vector<Entry> entries_of(const char* file) const {
    std::vector<Entry> entries;
    std::istringstream text(read_text(release / file));
    for (std::string line; std::getline(text, line);) {
      if (line.starts_with("$ ")) {
        entries.push_back({line.substr(2)});
        continue;
      }
      std::istringstream words(line);
      std::copy(std::istream_iterator<std::string>(words), {},
                std::back_inserter(entries.back().words));
    }
    return entries;
  }

  fs::path release = source_folder() / "tests/released/1.0.0";
  fs::path golden = source_folder() / "tests/golden/v1";
};

Words split_at(char separator, const std::string& text) {
  Words parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream, part, separator);) parts.push_back(part);
  return parts;
}

/// From lines such as "  -u,--up y|z   What it does".
std::set<std::string> flags_in_help(const std::string& help) {
  std::set<std::string> flags;
  for (const std::string& line : split_at('\n', help)) {
    if (!line.starts_with("  -")) continue;
    const Words parts = split_at(' ', line.substr(2, line.find("  ", 2) - 2));
    for (const std::string& name : split_at(',', parts[0])) {
      flags.insert(parts.size() == 1 ? name : name + '=');
      if (parts.size() == 1) continue;
      for (const std::string& choice : split_at('|', parts[1]))
        flags.insert((name + '=').append(choice));
    }
  }
  return flags;
}

void add_keys(const Json& json, const std::string& path, std::set<std::string>& keys) {
  if (json.is_primitive()) {
    keys.insert(path + ':' + json.type_name());
    return;
  }
  for (const auto& [key, value] : json.items()) {
    const std::string member = path.empty() ? key : '.' + key;
    add_keys(value, path + (json.is_array() ? "[]" : member), keys);
  }
}

TEST_F(Released, EveryFlagIsStillThere) {
  const std::vector<Entry> tools = entries_of("flags.txt");
  ASSERT_EQ(tools.size(), 13);
  for (const auto& [tool, flags] : tools) {
    const std::set<std::string> present = flags_in_help(run({tool, "--help"}).out);
    for (const std::string& flag : flags) EXPECT_TRUE(present.contains(flag)) << tool << flag;
  }
}

TEST_F(Released, EveryCommandEndsAsItDidAndGivesItsKeys) {
  write_walk(folder, 1, 3, 2);
  std::list<Process> servers;
  std::string url;
  const std::vector<Entry> commands = entries_of("commands.txt");
  ASSERT_EQ(commands.size(), 45);
  for (const auto& [command, expected] : commands) {
    const Words line = {"GOLDEN=" + golden.string(), "URL=" + url, "sh", "-c",
                        "exec " + command + " --json"};
    const bool is_server = command.starts_with("ptm-serve");
    const Outcome outcome =
        is_server ? Outcome{0, servers.emplace_back(folder.path(), line).first_line()} : run(line);
    if (is_server) url = outcome.json()["url"];
    std::set<std::string> found = {std::to_string(outcome.exit_code)};
    add_keys(outcome.json(), "", found);
    for (const std::string& word : expected)
      ASSERT_TRUE(found.contains(word)) << command << ": " << word << '\n' << outcome.err;
  }
}

TEST_F(Released, AProgramBuiltWithTheOldHeaderPrintsWhatItDid) {
  const fs::path libraries = tool_folder() / "api";
  const Outcome built = run({"cc", release / "program.c", libraries / "libptm.so.1", "-Xlinker",
                             "-rpath", "-Xlinker", libraries, "-o", "program"});
  ASSERT_EQ(built.exit_code, 0) << built.err;
  const Outcome outcome = Process(golden, {folder / "program", "rgba16.ptm", "rgb8.spiht",
                                           "faceted.pmesh", "lossy.ptmodel", "plain.cells"})
                              .wait();
  EXPECT_EQ(outcome.exit_code, 0);
  EXPECT_EQ(outcome.out, read_text(release / "program.txt"));
}

}  // namespace
}  // namespace ptm::test
