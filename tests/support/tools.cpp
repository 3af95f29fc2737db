#include "tests/support/tools.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <thread>

namespace ptm::test {

fs::path tool_folder() { return PTM_TOOL_DIR; }

Process::Process(const fs::path& folder, const std::vector<std::string>& words, ByteSpan input) {
  std::vector<std::string> line = {"env", "-C", folder,
                                   "PATH=" + tool_folder().string() + ":" + std::getenv("PATH")};
  line.insert(line.end(), words.begin(), words.end());
  std::vector<char*> arguments;
  arguments.reserve(line.size() + 1);
  for (std::string& word : line) arguments.push_back(word.data());
  arguments.push_back(nullptr);

  posix_spawn_file_actions_t actions{};
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, streams_.write("in", input).c_str(),
                                   O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, streams_.write("out", "").c_str(),
                                   O_WRONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, streams_.write("err", "").c_str(),
                                   O_WRONLY, 0);
  const int failure = posix_spawnp(&id_, "env", &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (failure != 0) throw Error("cannot start " + words[0]);
}

Process::~Process() {
  if (id_ == 0) return;
  kill(id_, SIGTERM);
  waitpid(id_, nullptr, 0);
}

std::string Process::first_line() const {
  for (int tries = 0; tries < 3000; ++tries) {
    const std::string out = read_text(streams_ / "out");
    if (out.find('\n') != std::string::npos) return out.substr(0, out.find('\n'));
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  throw Error("no line came; stderr has: " + read_text(streams_ / "err"));
}

Outcome Process::wait() {
  int status = 0;
  waitpid(std::exchange(id_, 0), &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
          read_text(streams_ / "out"), read_text(streams_ / "err")};
}

Outcome Process::stop() {
  kill(id_, SIGTERM);
  return wait();
}

Json ToolTest::succeed(std::vector<std::string> words) {
  words.emplace_back("--json");
  const Outcome outcome = run(words);
  if (outcome.exit_code != 0)
    throw Error(words[0] + " ended with " + std::to_string(outcome.exit_code) + ": " + outcome.err);
  return outcome.json();
}

void ToolTest::expect_refusal(const std::vector<std::string>& words,
                              const std::vector<std::string>& parts) {
  SCOPED_TRACE(::testing::PrintToString(words));
  const auto entries = [&] {
    return std::distance(fs::recursive_directory_iterator(folder.path()), {});
  };
  const auto before = std::pair(contents_of(folder.path()), entries());
  const Outcome outcome = run(words);
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1) << outcome.err;
  for (const std::string& part : parts) EXPECT_THAT(outcome.err, ::testing::HasSubstr(part));
  EXPECT_TRUE(before == std::pair(contents_of(folder.path()), entries()))
      << "files were made or changed";
}

}  // namespace ptm::test
