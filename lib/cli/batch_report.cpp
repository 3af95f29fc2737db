#include "lib/cli/batch_report.h"

#include <fmt/core.h>

#include <algorithm>

#include "lib/base/files.h"
#include "lib/base/units.h"

namespace ptm::cli {
namespace {

/// In the order of JobStatus.
constexpr std::array kStatusNames = {"pending", "converted", "skipped", "failed"};

const char* name_of(JobStatus status) { return kStatusNames.at(static_cast<size_t>(status)); }

bool has_output(const JobResult& result) {
  return result.status == JobStatus::converted || result.status == JobStatus::skipped;
}

struct Sizes {
  void add(const Converted& converted) {
    ++files;
    input += converted.input_bytes;
    output += converted.output_bytes;
  }
  /// A model from a pipe has no size.
  [[nodiscard]] std::string ratio() const {
    if (input == 0) return "";
    return fmt::format("{:.0f}%", 100 * static_cast<double>(output) / static_cast<double>(input));
  }

  size_t files = 0;
  uint64_t input = 0;
  uint64_t output = 0;
};

void print_only_file(const JobResult& result, Console& console) {
  const Converted& converted = result.converted;
  Sizes sizes;
  sizes.add(converted);
  std::string line = format_size(sizes.output);
  if (sizes.input > 0)
    line = fmt::format("{} to {} ({})", format_size(sizes.input), line, sizes.ratio());
  if (converted.details.contains("psnr"))
    line += fmt::format(", {:.2f} dB", converted.details["psnr"].get<double>());
  if (result.status == JobStatus::skipped) line += ", up to date";
  console.note(result.job.output.string() + ": " + line);
}

/// A row for each file if they are few or the user asks, and otherwise for each kind.
void print_table(std::span<const JobResult> results, Console& console) {
  constexpr size_t kMostRows = 20;
  const bool by_file = results.size() <= kMostRows || console.verbosity() == Verbosity::verbose;
  std::map<std::string, Sizes> rows;
  Sizes total;
  for (const JobResult& result : results) {
    if (!has_output(result)) continue;
    const fs::path& input = result.job.input;
    rows[by_file ? input.string() : "*" + ending_of(input)].add(result.converted);
    total.add(result.converted);
  }
  if (rows.empty()) return;
  constexpr std::string_view kRow = "{:>6} {:>11} {:>11} {:>6}  {}";
  const auto print = [&](const std::string& name, const Sizes& sizes) {
    console.note(fmt::format(kRow, sizes.files, format_size(sizes.input), format_size(sizes.output),
                             sizes.ratio(), name));
  };
  console.note(fmt::format(kRow, "Files", "Input", "Output", "Ratio", "Name"));
  for (const auto& [name, sizes] : rows) print(name, sizes);
  print("in all", total);
}

Json json_of(const JobResult& result) {
  Json file = {{"input", result.job.input.string()},
               {"output", result.job.output.string()},
               {"status", name_of(result.status)}};
  if (result.status == JobStatus::failed) file["error"] = result.error;
  const Converted& converted = result.converted;
  if (converted.details.is_object()) file.update(converted.details);
  if (!has_output(result)) return file;
  file.update({{"input_bytes", converted.input_bytes}, {"bytes", converted.output_bytes}});
  if (!converted.reused.is_null()) file["reused"] = converted.reused;
  return file;
}

}  // namespace

Report batch_report(std::span<const JobResult> results, Console& console) {
  Report report;
  if (results.size() == 1 && has_output(results[0])) {
    print_only_file(results[0], console);
    // The details of a single file are also at the top, where a script that converts one looks.
    report.json = results[0].converted.details;
  } else {
    print_table(results, console);
  }
  Json& files = report.json["files"] = Json::array();
  uint64_t bytes = 0;
  for (const JobResult& result : results) {
    files.push_back(json_of(result));
    bytes += result.converted.output_bytes;
    if (result.status == JobStatus::failed) console.error(result.error);
    if (result.status == JobStatus::pending)
      report.text +=
          printable(result.job.input.string() + " -> " + result.job.output.string()) + '\n';
  }
  report.json["bytes"] = bytes;
  using enum JobStatus;
  const auto count = [&](JobStatus status) {
    return std::ranges::count(results, status, &JobResult::status);
  };
  for (const JobStatus status : {pending, converted, skipped, failed})
    report.json[name_of(status)] = count(status);
  if (count(pending) > 0) {
    console.note(fmt::format("{} to convert, {} up to date", count(pending), count(skipped)));
  } else if (results.size() != 1) {
    console.note(fmt::format("{} converted, {} skipped, {} failed", count(converted),
                             count(skipped), count(failed)));
  }
  report.ok = count(failed) == 0;
  return report;
}

}  // namespace ptm::cli
