#include "lib/batch/depfile.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>

#include "formats/common/hash.h"
#include "lib/base/files.h"
#include "lib/batch/record_file.h"

namespace ptm {
namespace {

/// Make reads these as syntax, and no escape suits Ninja too.
constexpr std::string_view kMakeSyntax = ";=|%*?[\\";
/// Ninja 1.11 ends a name at these.
constexpr std::string_view kNinjaSyntax = "\"&'<>^`";

bool has_any(std::string_view name, std::string_view letters) {
  return std::ranges::any_of(name, [&](char letter) {
    return std::iscntrl(static_cast<uint8_t>(letter)) != 0 || letters.find(letter) != letters.npos;
  });
}

/// To Make, "a(b)" is a member of an archive, and "~" a home folder.
bool suits_make(std::string_view name) {
  return !has_any(name, kMakeSyntax) && !name.ends_with(')') && !name.ends_with(':') &&
         !name.ends_with(' ') && !name.starts_with('~');
}

std::string make_escaped(std::string_view name) {
  std::string word;
  for (const char letter : name) {
    if (letter == ' ' || letter == '#' || letter == ':') word += '\\';
    if (letter == '$') word += '$';
    word += letter;
  }
  return word;
}

/// Without the last slash, which would make it another name to Make.
std::string name_in_rule(const fs::path& path) {
  return path.has_filename() || !path.has_relative_path() ? path : path.parent_path();
}

fs::path link_to(const fs::path& file, const fs::path& depfile) {
  const fs::path aim = fs::absolute(file);
  const fs::path link = depfile.parent_path() / cache_folder_beside(depfile).filename() /
                        (content_name(as_bytes(aim.native())) + ".link");
  fs::create_directories(link.parent_path());
  std::error_code failed;
  fs::create_symlink(aim, link, failed);
  if (!fs::is_symlink(link) || !suits_make(link.native()))
    throw Error("Make would misread the name of " + file.string() + ", and no link can stand in");
  return link;
}

/// An output that was skipped can be older than an input that was only touched.
void make_newest(const fs::path& target, const std::set<fs::path>& dependencies) {
  std::error_code missing;
  const fs::file_time_type made = fs::last_write_time(target, missing);
  const auto is_newer = [&](const fs::path& path) {
    return fs::last_write_time(path, missing) > made;
  };
  if (!missing && std::ranges::any_of(dependencies, is_newer))
    utimensat(AT_FDCWD, target.c_str(), nullptr, 0);
}

}  // namespace

void check_depfile_target(const fs::path& target) {
  if (!suits_make(name_in_rule(target)))
    throw FileError(target, "Make would misread this name in a depfile; give --depfile-target");
}

void write_depfile(const DepfileOptions& options, const fs::path& target,
                   const std::set<fs::path>& dependencies) {
  const fs::path& depfile = *options.path;
  refuse_to_replace(depfile, std::vector(dependencies.begin(), dependencies.end()));
  about(depfile, [&] {
    std::string rule = make_escaped(name_in_rule(target)) + ":";
    // Without a rule of its own, a file that is removed would stop Make.
    std::string empty_rules;
    for (const fs::path& path : dependencies) {
      if (std::error_code missing; fs::equivalent(path, target, missing)) continue;
      const std::string name = name_in_rule(path);
      const bool suits_all = suits_make(name) && !has_any(name, kNinjaSyntax) &&
                             !(options.for_cmake && has_any(name, "#$:"));
      const std::string word = make_escaped(suits_all ? name : link_to(path, depfile).native());
      rule += " \\\n  " + word;
      empty_rules += word + ":\n";
    }
    write_file(depfile, as_bytes(rule + "\n" + empty_rules));
  });
  make_newest(target, dependencies);
}

}  // namespace ptm
