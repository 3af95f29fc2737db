#include "lib/import/resolver.h"

#include <fmt/core.h>

#include <algorithm>

#include "lib/base/files.h"
#include "lib/base/text.h"

namespace ptm {
namespace {

/// A model may lie in a home folder, which must not be walked whole.
constexpr size_t kMaxIndexedFiles = 200'000;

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
std::vector<fs::path> follow_loosely(const fs::path& base, const fs::path& relative) {
  std::vector<fs::path> found = {base};
  for (const fs::path& part : relative.lexically_normal()) {
    std::vector<fs::path> next;
    const std::string wanted = folded(part.string());
    for (const fs::path& folder : found) {
      if (part == "..") next.push_back(folder / part);
      std::error_code unreadable;
      for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder, unreadable)) {
        const fs::path name = entry.path().filename();
        if (folded(name.string()) == wanted) next.push_back(folder / name);
      }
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

std::multimap<std::string, fs::path> index_of(const std::vector<fs::path>& folders) {
  std::multimap<std::string, fs::path> index;
  for (const fs::path& folder : folders) {
    std::error_code failed;
    fs::recursive_directory_iterator entry(folder, fs::directory_options::skip_permission_denied,
                                           failed);
    for (size_t seen = 0; !failed && entry != end(entry) && seen < kMaxIndexedFiles;
         entry.increment(failed), ++seen) {
      if (is_file(entry->path()))
        index.emplace(folded(entry->path().filename().string()), entry->path());
    }
  }
  return index;
}

}  // namespace

Lookup exact_lookup(const fs::path& path) {
  return {path.filename(), path.parent_path(), true,
          is_file(path) ? std::optional(path) : std::nullopt};
}

Resolver::Resolver(const fs::path& model, const std::vector<fs::path>& more_folders, Log& log)
    : model_(model), folders_{model.has_parent_path() ? model.parent_path() : "."}, log_(log) {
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
    if (guesses.empty()) guesses = follow_loosely(base, name);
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
  auto& index = by_folded_name_ ? *by_folded_name_ : by_folded_name_.emplace(index_of(folders_));
  std::vector<fs::path> best;
  size_t best_score = 0;
  const auto [first, last] = index.equal_range(folded(wanted.filename().string()));
  for (auto entry = first; entry != last; ++entry) {
    const size_t score = parts_in_common(wanted, entry->second);
    if (score > best_score) best.clear();
    best_score = std::max(best_score, score);
    if (score == best_score) best.push_back(entry->second);
  }
  return best;
}

}  // namespace ptm
