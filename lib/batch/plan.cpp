#include "lib/batch/plan.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "lib/base/files.h"

namespace ptm {
namespace {

struct NamedJob {
  Job job;
  fs::path name;  ///< What a selection goes by.
};

fs::path identity_of(const fs::path& path) {
  std::error_code unreachable;
  const fs::path canonical = fs::weakly_canonical(fs::absolute(path), unreachable);
  return unreachable ? path : canonical;
}

/// Also drops jobs that were named twice.
void check_outputs(std::vector<NamedJob>& jobs) {
  std::set<fs::path> inputs;
  for (const NamedJob& named : jobs) inputs.insert(identity_of(named.job.input));
  std::map<fs::path, fs::path> input_of_output;
  std::erase_if(jobs, [&](const NamedJob& named) {
    const Job& job = named.job;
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

std::vector<NamedJob> all_jobs(std::span<const fs::path> inputs, const fs::path& output,
                               const BatchRule& rule, BatchPlan& plan) {
  const auto is_searched = [&](const fs::path& input) {
    return is_folder(input) && !rule.takes(input);
  };
  const bool into_folder =
      !rule.outputs_are_folders && (is_folder(output) || !output.has_filename());
  if (inputs.size() == 1 && !is_searched(inputs[0]) && !into_folder)
    return {{{inputs[0], output}, inputs[0].filename()}};
  if (is_standard_stream(output) || (fs::exists(output) && !is_folder(output)))
    throw FileError(output, "must be a folder, since there are several inputs");
  std::vector<NamedJob> jobs;
  for (const fs::path& input : inputs) {
    if (is_standard_stream(input))
      throw FileError(output, "must be a file, since stdin has no name");
    if (!is_searched(input)) {
      jobs.push_back({{input, output / rule.output_name(input)}, input.filename()});
      continue;
    }
    const FoundInputs found = find_inputs(input, [&](const fs::path& path) {
      if (rule.misses(path)) plan.missed.push_back(path.string());
      return rule.takes(path);
    });
    if (found.inputs.empty()) throw FileError(input, fmt::format("has no {}", rule.inputs_are));
    for (const fs::path& name : found.inputs) {
      jobs.push_back(
          {{input / name, output / name.parent_path() / rule.output_name(input / name)}, name});
    }
    for (const fs::path& name : found.folders) plan.folders.push_back(input / name);
  }
  return jobs;
}

}  // namespace

FoundInputs find_inputs(const fs::path& folder, const std::function<bool(const fs::path&)>& takes) {
  FoundInputs found;
  std::set<fs::path> searched;
  // Folders behind links are searched too, but each only once, and after those that are not.
  for (std::multimap<bool, fs::path> pending = {{false, ""}}; !pending.empty();) {
    const fs::path relative = pending.extract(pending.begin()).mapped();
    if (!searched.insert(identity_of(folder / relative)).second) continue;
    found.folders.push_back(relative);
    std::error_code unreadable;
    const std::set<fs::directory_entry> entries(
        fs::directory_iterator(folder / relative, unreadable), {});
    if (unreadable && relative.empty()) throw FileError(folder, unreadable.message());
    // As an input it fails, with its cause, and costs only itself.
    if (unreadable) found.inputs.push_back(relative);
    for (const fs::directory_entry& entry : entries) {
      const fs::path name = entry.path().filename();
      std::error_code broken_link;
      if (name.native().starts_with('.') || entry.is_other(broken_link)) continue;
      if (takes(entry.path())) {
        found.inputs.push_back(relative / name);
      } else if (is_folder(entry.path())) {
        pending.emplace(entry.is_symlink(), relative / name);
      }
    }
  }
  std::ranges::sort(found.inputs);
  return found;
}

BatchPlan plan_batch(std::span<const fs::path> inputs, const fs::path& output,
                     const BatchRule& rule, const Selection& selection, Log& log) {
  BatchPlan plan;
  std::vector<NamedJob> jobs = all_jobs(inputs, output, rule, plan);
  if (!plan.missed.empty()) {
    log.warn(
        fmt::format("passed over {} {} in formats that are not read, such as {}, since each has "
                    "a namesake that is",
                    plan.missed.size(), rule.inputs_are, plan.missed[0]));
  }
  std::erase_if(jobs, [&](const NamedJob& named) { return !selection.passes_globs(named.name); });
  if (jobs.empty()) log.warn(fmt::format("--include and --exclude leave no {}", rule.inputs_are));
  check_outputs(jobs);
  for (NamedJob& named : jobs) {
    if (selection.is_in_shard(named.name)) plan.jobs.push_back(std::move(named.job));
  }
  return plan;
}

BatchPlan plan_joined(std::span<const fs::path> inputs, const fs::path& output,
                      const BatchRule& rule, const Selection& selection) {
  BatchPlan plan;
  std::vector<fs::path> files;
  std::set<fs::path> known;
  for (const auto& [job, name] : all_jobs(inputs, output, rule, plan)) {
    if (selection.passes_globs(name) && known.insert(identity_of(job.input)).second)
      files.push_back(job.input);
  }
  if (files.empty())
    throw FileError(inputs[0], fmt::format("--include and --exclude leave no {}", rule.inputs_are));
  if (selection.is_in_shard(files[0].filename()))
    plan.jobs.push_back({files[0], output, {files.begin() + 1, files.end()}});
  return plan;
}

}  // namespace ptm
