// ptm-assimp PATH SECONDS FORM: reads a model from stdin, and writes a ForeignScene to stdout.

#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>

#include "lib/assimp/load.h"
#include "lib/base/files.h"
#include "lib/base/text.h"

namespace {

void lower_limit(decltype(RLIMIT_CPU) resource, uint64_t most) {
  rlimit limit{};
  getrlimit(resource, &limit);
  limit.rlim_cur = std::min<rlim_t>(limit.rlim_cur, most);
  setrlimit(resource, &limit);
}

/// It is processor time that counts, so that a busy machine refuses no sound file.
void limit_self(double seconds, size_t file_size) {
  constexpr double kMostSeconds = 1e6;
  constexpr unsigned kMostWaiting = 30;
  constexpr uint64_t kLeastMemory = uint64_t{1} << 30;
  constexpr uint64_t kMemoryForAByte = 400;
  const auto whole = static_cast<unsigned>(std::clamp(seconds, 1.0, kMostSeconds));
  lower_limit(RLIMIT_CPU, whole);
  alarm(kMostWaiting * whole);
  lower_limit(RLIMIT_CORE, 0);
#ifndef __SANITIZE_ADDRESS__
  lower_limit(RLIMIT_DATA, kLeastMemory + (kMemoryForAByte * file_size));
#endif
}

}  // namespace

int main(int argc, char** argv) {
  using namespace ptm;
  if (argc != 4) {
    fmt::print(stderr, "ptm-assimp: the tools run this; see ptm(7)\n");
    return 2;
  }
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  // Some of Assimp's readers print.
  const int answer = dup(STDOUT_FILENO);
  dup2(STDERR_FILENO, STDOUT_FILENO);
  Bytes encoded;
  try {
    Bytes file = read_file("-");
    limit_self(parse_number(argv[2]).value_or(0), file.size());
    const auto form = static_cast<ForeignForm>(parse_number(argv[3]).value_or(0));
    encoded = encode_foreign(load_with_assimp(std::move(file), argv[1], form));
  } catch (const std::exception& error) {
    encoded = encode_foreign({.error = cause_of(error)});
  }
  (void)std::fflush(stdout);
  dup2(answer, STDOUT_FILENO);
  write_file("-", encoded);
}
