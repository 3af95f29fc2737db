#include "lib/batch/batch.h"

#include <fmt/core.h>

#include <algorithm>

#include "formats/common/hash.h"
#include "lib/base/files.h"
#include "lib/base/parallel.h"
#include "lib/base/staging.h"

namespace ptm {
namespace {

/// Pipes and devices are not the same the next time.
std::optional<RecordFile> record_of(const Job& job, const Batch& batch, FolderIndex& folders) {
  std::error_code unreachable;
  if (!batch.recipe || !is_file(job.input) || is_standard_stream(job.output) ||
      fs::is_other(job.output, unreachable))
    return std::nullopt;
  return RecordFile(job, hash64(as_bytes(batch.recipe->options), batch.recipe->tool), folders);
}

void take_record(JobResult& result, JobStatus status, Record record) {
  result.status = status;
  result.dependencies = record.dependencies();
  result.converted = std::move(record.converted);
}

void skip_what_is_up_to_date(std::span<JobResult> results, const Batch& batch, Log& log) {
  FolderIndex folders;
  Progress progress(log, "checking", results.size());
  parallel_for(results.size(), [&](size_t i) {
    if (const std::optional<RecordFile> file = record_of(results[i].job, batch, folders)) {
      if (std::optional<Record> record = file->up_to_date(batch.dry_run))
        take_record(results[i], JobStatus::skipped, *std::move(record));
    }
    progress.step();
  });
}

void sweep_output_folders(std::span<const Job> jobs, const BatchRule& rule) {
  std::set<fs::path> folders;
  for (const Job& job : jobs) {
    const fs::path cache = cache_folder_beside(job.output);
    folders.insert({cache, cache.parent_path()});
    if (rule.outputs_are_folders) folders.insert(job.output);
  }
  for (const fs::path& folder : folders) Staging::sweep(folder);
}

void run_job(JobResult& result, const Batch& batch, const Convert& convert, const Allowance& memory,
             FolderIndex& folders, Log& log) {
  const std::optional<RecordFile> file = record_of(result.job, batch, folders);
  Task task{result.job, log, memory, folders};
  if (file) task.workings = {file->path().string() + ".workings", batch.recipe->tool, !batch.force};
  try {
    task.record.converted = about(result.job.input, [&] { return convert(task); });
    if (!task.left_out.is_null()) task.record.converted.details["left_out"] = task.left_out;
  } catch (const FileError& error) {
    if (!task.left_out.is_null()) result.converted.details["left_out"] = task.left_out;
    result.status = JobStatus::failed;
    // Among several, the input is named even if the fault is in a texture or the output.
    const std::string start = result.job.input.string() + ": ";
    result.error = error.what();
    if (!result.error.starts_with(start) && result.job.joined.empty())
      result.error.insert(0, start);
    return;
  }
  try {
    if (file) file->write(task.record);
  } catch (const FileError& error) {
    log.detail(fmt::format("{}: will be converted again next time: {}", result.job.input.string(),
                           error.what()));
  }
  take_record(result, JobStatus::converted, std::move(task.record));
}

void run_pending(std::span<JobResult> results, const Batch& batch, const Convert& convert,
                 Log& log) {
  std::vector<JobResult*> pending;
  for (JobResult& result : results) {
    if (result.status == JobStatus::pending) pending.push_back(&result);
  }
  FolderIndex folders;
  for_each_file(
      batch.max_memory, pending.size(),
      [&](size_t i, const Allowance& memory, Log& job_log) {
        run_job(*pending[i], batch, convert, memory, folders, job_log);
      },
      log);
}

std::set<fs::path> dependencies_of(const BatchPlan& plan, std::span<const JobResult> results) {
  std::set<fs::path> paths(plan.folders.begin(), plan.folders.end());
  for (const JobResult& result : results) {
    paths.insert(result.dependencies.begin(), result.dependencies.end());
    // No build file can list what comes of a folder, so it would not miss an output.
    if (!plan.folders.empty()) paths.insert(result.job.output);
  }
  return paths;
}

}  // namespace

std::vector<JobResult> run_batch(const Batch& batch, const BatchRule& rule, const Convert& convert,
                                 Log& log) {
  const fs::path target = batch.depfile.target.value_or(batch.output);
  if (batch.depfile.path) check_depfile_target(target);
  const BatchPlan plan = batch.joins
                             ? plan_joined(batch.inputs, batch.output, rule, batch.selection)
                             : plan_batch(batch.inputs, batch.output, rule, batch.selection, log);
  std::vector<JobResult> results;
  results.reserve(plan.jobs.size());
  for (const Job& job : plan.jobs) results.push_back({job});
  if (batch.recipe && !batch.force) skip_what_is_up_to_date(results, batch, log);
  if (batch.dry_run) return results;

  sweep_output_folders(plan.jobs, rule);
  run_pending(results, batch, convert, log);
  if (batch.depfile.path && std::ranges::count(results, JobStatus::failed, &JobResult::status) == 0)
    write_depfile(batch.depfile, target, dependencies_of(plan, results));
  return results;
}

}  // namespace ptm
