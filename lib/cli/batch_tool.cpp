#include "lib/cli/batch_tool.h"

#include "lib/base/files.h"
#include "lib/cli/batch_report.h"

namespace ptm::cli {
namespace {

Value<Shard> shard() {
  return {"I/N", "a shard such as 2/8, counting from 1",
          [](std::string_view word) -> std::optional<Shard> {
            const size_t slash = word.find('/');
            if (slash == std::string_view::npos) return std::nullopt;
            const auto count = integer(1, UINT32_MAX).parse(word.substr(slash + 1));
            const auto number = integer(1, count.value_or(0)).parse(word.substr(0, slash));
            if (!number) return std::nullopt;
            return Shard{*number, *count};
          }};
}

}  // namespace

void add_batch_options(Tool& tool, Selection& selection, std::optional<uint64_t>& max_memory) {
  tool.start_group("Batches");
  tool.option("--include", selection.include, text("GLOB"),
              "Take only inputs that match; may be repeated");
  tool.option("--exclude", selection.exclude, text("GLOB"),
              "Pass over inputs that match; may be repeated");
  tool.option("--shard", selection.shard, shard(), "Do only part I of N");
  tool.option("--max-memory", max_memory, size(),
              "For all files at once (default: half of the machine's)");
}

void BatchTool::check_depfile() const {
  if (batch_.depfile.target && !batch_.depfile.path)
    throw UsageError("--depfile-target needs --depfile");
  if (!batch_.depfile.path) return;
  if (is_standard_stream(batch_.output) || is_standard_stream(*batch_.depfile.path))
    throw UsageError("with --depfile, neither that nor -o can be stdout");
  check_second_output("--depfile", batch_.depfile.path);
}

int BatchTool::run_batch(int argc, char** argv, const Work& work, Reruns reruns) {
  add_batch_options(*this, batch_.selection, batch_.max_memory);
  flag("-n,--dry-run", batch_.dry_run, "List what would be converted, and write nothing");
  if (reruns == Reruns::skip_what_is_done) {
    flag("-f,--force", batch_.force, "Convert what is up to date too");
    option("--depfile", batch_.depfile.path, path("FILE"), "List what was read, for Make or Ninja");
    option("--depfile-target", batch_.depfile.target, path("PATH"),
           "The target of that rule (default: the output)");
    flag("--depfile-for-cmake", batch_.depfile.for_cmake, "Write it so that CMake can pass it on");
  }
  return run(argc, argv, [&] {
    check_depfile();
    // The program's own bytes hold its version, and also tell two builds of one version apart.
    if (reruns == Reruns::skip_what_is_done)
      batch_.recipe = {content_hash(fs::path("/proc/self/exe")), own_options()};
    return batch_report(work(batch_), console());
  });
}

}  // namespace ptm::cli
