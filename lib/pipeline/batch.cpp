#include "lib/pipeline/batch.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "formats/common/for_each.h"
#include "lib/base/files.h"
#include "lib/base/parallel.h"

namespace ptm {
namespace {

bool is_folder(const fs::path& path) {
  std::error_code unreachable;
  return !is_standard_stream(path) && fs::is_directory(path, unreachable);
}

void add_folder(const fs::path& folder, const fs::path& output, const BatchRule& rule,
                std::vector<Job>& jobs) {
  const std::vector<fs::path> found = find_inputs(folder, rule.takes);
  if (found.empty()) throw FileError(folder, fmt::format("has no {}", rule.inputs_are));
  for (const fs::path& relative : found) {
    jobs.push_back(
        {folder / relative, output / relative.parent_path() / rule.output_name(folder / relative)});
  }
}

fs::path identity_of(const fs::path& path) {
  std::error_code unreachable;
  const fs::path canonical = fs::weakly_canonical(fs::absolute(path), unreachable);
  return unreachable ? path : canonical;
}

/// Also drops jobs that were named twice.
void check_outputs(std::vector<Job>& jobs) {
  std::set<fs::path> inputs;
  for (const Job& job : jobs) inputs.insert(identity_of(job.input));
  std::map<fs::path, fs::path> input_of_output;
  std::erase_if(jobs, [&](const Job& job) {
    if (is_standard_stream(job.output)) return false;
    const fs::path output = identity_of(job.output);
    if (inputs.contains(output)) refuse_to_replace(job.output, {&output, 1});
    const auto [earlier, added] = input_of_output.try_emplace(output, job.input);
    if (!added && identity_of(earlier->second) != identity_of(job.input)) {
      throw FileError(job.output,
                      fmt::format("would be written for both {} and {}; convert them apart",
                                  earlier->second.string(), job.input.string()));
    }
    return !added;
  });
}

}  // namespace

std::vector<fs::path> find_inputs(const fs::path& folder,
                                  const std::function<bool(const fs::path&)>& takes) {
  std::vector<fs::path> found;
  std::set<fs::path> searched;
  // Folders behind links are searched too, but each only once, and after those that are not.
  for (std::multimap<bool, fs::path> pending = {{false, ""}}; !pending.empty();) {
    const fs::path relative = pending.extract(pending.begin()).mapped();
    if (!searched.insert(identity_of(folder / relative)).second) continue;
    std::error_code unreadable;
    const std::set<fs::directory_entry> entries(
        fs::directory_iterator(folder / relative, unreadable), {});
    if (unreadable && relative.empty()) throw FileError(folder, unreadable.message());
    // As an input it fails, with its cause, and costs only itself.
    if (unreadable) found.push_back(relative);
    for (const fs::directory_entry& entry : entries) {
      const fs::path name = entry.path().filename();
      std::error_code broken_link;
      if (name.native().starts_with('.') || entry.is_other(broken_link)) continue;
      if (takes(entry.path())) {
        found.push_back(relative / name);
      } else if (is_folder(entry.path())) {
        pending.emplace(entry.is_symlink(), relative / name);
      }
    }
  }
  std::ranges::sort(found);
  return found;
}

std::vector<Job> plan_batch(std::span<const fs::path> inputs, const fs::path& output,
                            const BatchRule& rule) {
  const auto is_searched = [&](const fs::path& input) {
    return is_folder(input) && !rule.takes(input);
  };
  const bool into_folder =
      !rule.outputs_are_folders && (is_folder(output) || !output.has_filename());
  std::vector<Job> jobs;
  if (inputs.size() == 1 && !is_searched(inputs[0]) && !into_folder) {
    jobs.push_back({inputs[0], output});
  } else if (is_standard_stream(output) || (fs::exists(output) && !is_folder(output))) {
    throw FileError(output, "must be a folder, since there are several inputs");
  } else {
    for (const fs::path& input : inputs) {
      if (is_standard_stream(input))
        throw FileError(output, "must be a file, since stdin has no name");
      if (is_searched(input)) {
        add_folder(input, output, rule, jobs);
      } else {
        jobs.push_back({input, output / rule.output_name(input)});
      }
    }
  }
  check_outputs(jobs);
  return jobs;
}

std::vector<JobResult> run_batch(std::span<const Job> jobs, Overlap overlap,
                                 const std::function<Converted(const Job&)>& convert, Log& log) {
  std::vector<JobResult> results(jobs.size());
  Progress progress(log, "files", jobs.size() > 1 ? jobs.size() : 0);
  const ForEach for_each = overlap == Overlap::files_in_parallel ? parallel_for : for_each_in_turn;
  for_each(jobs.size(), [&](size_t i) {
    const Job& job = results[i].job = jobs[i];
    try {
      results[i].converted = about(job.input, [&] { return convert(job); });
    } catch (const FileError& error) {
      results[i].error = error.what();
    }
    progress.step();
  });
  return results;
}

}  // namespace ptm
