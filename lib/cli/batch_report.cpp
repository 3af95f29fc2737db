#include "lib/cli/batch_report.h"

#include <fmt/core.h>

#include "lib/base/units.h"

namespace ptm::cli {
namespace {

std::string sizes(uint64_t from, uint64_t to) {
  if (from == 0) return format_size(to);  // A model from a pipe has no size.
  return fmt::format("{} to {} ({:.0f}%)", format_size(from), format_size(to),
                     100 * static_cast<double>(to) / static_cast<double>(from));
}

}  // namespace

Report batch_report(std::span<const JobResult> results, Console& console) {
  Json files = Json::array();
  Converted total;
  size_t failed = 0;
  for (const auto& [job, converted, error] : results) {
    Json& file =
        files.emplace_back(Json{{"input", job.input.string()}, {"output", job.output.string()}});
    if (!converted) {
      file.update({{"status", "failed"}, {"error", error}});
      console.error(error);
      ++failed;
      continue;
    }
    file.update({{"status", "converted"},
                 {"input_bytes", converted->input_bytes},
                 {"bytes", converted->output_bytes}});
    file.update(converted->details);
    total.input_bytes += converted->input_bytes;
    total.output_bytes += converted->output_bytes;
    std::string line = fmt::format("{}: {}", job.output.string(),
                                   sizes(converted->input_bytes, converted->output_bytes));
    if (file.contains("psnr")) line += fmt::format(", {:.2f} dB", file["psnr"].get<double>());
    results.size() == 1 ? console.note(line) : console.detail(line);
  }
  if (results.size() > 1) {
    console.note(fmt::format("{} converted, {} failed: {}", results.size() - failed, failed,
                             sizes(total.input_bytes, total.output_bytes)));
  }
  // The details of a single file are also at the top, where a script that converts one looks.
  Json json =
      results.size() == 1 && results[0].converted ? results[0].converted->details : Json::object();
  json.update({{"converted", results.size() - failed},
               {"skipped", 0},
               {"failed", failed},
               {"bytes", total.output_bytes},
               {"files", std::move(files)}});
  return {.json = std::move(json), .ok = failed == 0};
}

}  // namespace ptm::cli
