#include "lib/import/resolver.h"

#include <fmt/core.h>

#include <algorithm>

#include "lib/base/files.h"
#include "lib/base/text.h"

namespace ptm {
namespace {

std::vector<fs::path> spellings(std::string_view reference) {
  if (reference.size() >= 2 && reference.front() == '"' && reference.back() == '"') {
    reference = reference.substr(1, reference.size() - 2);
  }
  if (reference.starts_with("file://")) reference.remove_prefix(std::string_view("file://").size());
  std::string name(reference);
  std::ranges::replace(name, '\\', '/');
  if (percent_decoded(name) == name) return {name};
  return {name, percent_decoded(name)};
}

/// Follows the path one part at a time, taking any spelling of each.
std::vector<fs::path> follow_loosely(const fs::path& base, const fs::path& relative,
                                     FolderIndex& index) {
  std::vector<fs::path> found = {base};
  for (const fs::path& part : relative.lexically_normal()) {
    std::vector<fs::path> next;
    for (const fs::path& folder : found) {
      if (part == "..") next.push_back(folder / part);
      for (const fs::path& name : index.within(folder, part)) next.push_back(folder / name);
    }
    found = std::move(next);
  }
  std::erase_if(found, [](const fs::path& path) { return !is_file(path); });
  return found;
}

size_t parts_in_common(fs::path a, fs::path b) {
  size_t count = 0;
  while (a.has_filename() && folded(a.filename().string()) == folded(b.filename().string())) {
    ++count;
    a = a.parent_path();
    b = b.parent_path();
  }
  return count;
}

}  // namespace

Resolver::Resolver(const fs::path& model, const std::vector<fs::path>& more_folders,
                   FolderIndex& index, Log& log)
    : model_(model),
      folders_{model.has_parent_path() ? model.parent_path() : "."},
      index_(index),
      log_(log) {
  for (const fs::path& folder : more_folders) {
    if (!fs::is_directory(folder)) throw FileError(folder, "--texture-path is not a folder");
    folders_.push_back(folder);
  }
}

std::optional<fs::path> Resolver::find(std::string_view reference, const fs::path& base) {
  const std::vector<fs::path> names = spellings(reference);
  for (const fs::path& name : names) {
    if (is_file(base / name)) return base / name;
  }
  std::vector<fs::path> guesses;
  for (const fs::path& name : names) {
    if (guesses.empty()) guesses = follow_loosely(base, name, index_);
    if (guesses.empty()) guesses = search_by_name(name);
  }
  if (guesses.empty()) return std::nullopt;
  std::ranges::sort(guesses);
  for (const fs::path& other : std::span(guesses).subspan(1)) {
    if (read_file(other) == read_file(guesses[0])) continue;
    throw Error(fmt::format("'{}' could be {} or {}; correct the reference or remove one",
                            reference, guesses[0].string(), other.string()));
  }
  log_.warn(fmt::format("{}: took {} for '{}'", model_.string(), guesses[0].string(), reference));
  return guesses[0];
}

/// The files of that name whose folders agree best with the wanted ones.
std::vector<fs::path> Resolver::search_by_name(const fs::path& wanted) {
  std::vector<fs::path> best;
  size_t best_score = 0;
  for (const fs::path& folder : folders_) {
    for (const fs::path& file : index_.below(folder, wanted.filename())) {
      const size_t score = parts_in_common(wanted, file);
      if (score > best_score) best.clear();
      best_score = std::max(best_score, score);
      if (score == best_score) best.push_back(file);
    }
  }
  return best;
}

}  // namespace ptm
