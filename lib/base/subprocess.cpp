#include "lib/base/subprocess.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <array>
#include <csignal>

#include "lib/base/descriptor.h"
#include "lib/base/files.h"

namespace ptm {
namespace {

pid_t start_program(const fs::path& program, std::vector<std::string> arguments,
                    const Descriptor& channel) {
  arguments.insert(arguments.begin(), program);
  std::vector<char*> words(arguments.size() + 1);
  for (size_t i = 0; i < arguments.size(); ++i) words[i] = arguments[i].data();
  posix_spawn_file_actions_t actions{};
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, channel.get(), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, channel.get(), STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  pid_t id = 0;
  errno = posix_spawn(&id, program.c_str(), &actions, nullptr, words.data(), environ);
  const std::string cause = system_cause();
  posix_spawn_file_actions_destroy(&actions);
  if (id == 0) throw Error("cannot start " + program.string() + ": " + cause);
  return id;
}

/// A program that stops listening is not an error here: how it ended says why.
void send_all(const Descriptor& channel, ByteSpan bytes) {
  while (!bytes.empty()) {
    const ssize_t count = send(channel.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (count < 0 && errno != EINTR) break;
    bytes = bytes.subspan(static_cast<size_t>(std::max<ssize_t>(count, 0)));
  }
  shutdown(channel.get(), SHUT_WR);
}

Bytes receive_all(const Descriptor& channel) {
  Bytes bytes;
  Bytes chunk(size_t{1} << 16);
  while (const ssize_t count = recv(channel.get(), chunk.data(), chunk.size(), 0)) {
    if (count < 0 && errno != EINTR) break;
    bytes.insert(bytes.end(), chunk.begin(), chunk.begin() + std::max<ssize_t>(count, 0));
  }
  return bytes;
}

}  // namespace

Finished run_program(const fs::path& program, std::vector<std::string> arguments, ByteSpan input) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    throw Error(system_cause());
  const Descriptor channel(ends[0]);
  const pid_t id = start_program(program, std::move(arguments), Descriptor(ends[1]));
  send_all(channel, input);
  Finished finished{receive_all(channel)};
  int status = 0;
  while (waitpid(id, &status, 0) < 0 && errno == EINTR) {
  }
  if (WIFSIGNALED(status)) finished.signal = WTERMSIG(status);
  return finished;
}

}  // namespace ptm
