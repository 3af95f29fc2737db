#include "lib/batch/record_file.h"

#include <sys/stat.h>
#include <sys/xattr.h>

#include <chrono>

#include "formats/common/container.h"
#include "formats/common/hash.h"
#include "lib/base/files.h"
#include "lib/import/resolver.h"

namespace ptm {
namespace {

constexpr Format kRecordFormat{"record", "\x89PRC", 1, ""};
constexpr const char* kLooksAttribute = "user.ptm.looks";

/// A link, such as /dev/stdout, stands for what is written through it.
fs::path plain_path(const fs::path& path) {
  if (std::error_code missing; fs::is_symlink(path, missing)) return fs::weakly_canonical(path);
  return (fs::absolute(path).lexically_normal() / "").parent_path();
}

/// Makes each lookup again. False if one now finds a file of another name, or none, or one at last.
bool find_again(Record& record, const fs::path& input, FolderIndex& folders) {
  Log silent;
  Resolver resolver(input, record.texture_paths, folders, silent);
  for (auto& [lookup, hash] : record.sources) {
    const fs::path name = lookup.found.value_or("");
    lookup.found = lookup.exact ? exact_lookup(lookup.base / lookup.reference).found
                                : resolver.find(lookup.reference, lookup.base);
    if (lookup.found.value_or("").filename() != name) return false;
  }
  return true;
}

uint64_t key_of(const Job& job, uint64_t recipe) {
  uint64_t key = hash64(as_bytes(job.input.filename().native()), recipe);
  for (const fs::path& other : job.joined)
    key = hash64(as_bytes(other.lexically_proximate(job.input.parent_path()).native()), key);
  return key;
}

/// What some files look like from outside. Any change to one shows in its inode or change time.
class Looks {
 public:
  explicit Looks(ByteSpan record) : hash_(hash64(record)) {}

  /// Returns whether the file has settled. Times are coarse, so one that has just changed could
  /// change again and look the same.
  bool add(const fs::path& path) {
    using namespace std::chrono_literals;
    struct stat status{};
    if (stat(path.c_str(), &status) != 0) throw FileError(path, system_cause());
    ByteWriter fields;
    fields.put(status.st_dev);
    fields.put(status.st_ino);
    fields.put(status.st_size);
    fields.put(status.st_mtim);
    fields.put(status.st_ctim);
    hash_ = hash64(fields.bytes(), hash_);
    const auto age = std::chrono::system_clock::now().time_since_epoch() -
                     std::chrono::seconds(status.st_ctim.tv_sec) -
                     std::chrono::nanoseconds(status.st_ctim.tv_nsec);
    return age > (status.st_ctim.tv_nsec == 0 ? 2000ms : 20ms);
  }

  /// They are kept outside the record's bytes. Where that cannot be, files are read every time.
  [[nodiscard]] bool are_noted_on(const fs::path& record) const {
    uint64_t noted = 0;
    return getxattr(record.c_str(), kLooksAttribute, &noted, sizeof noted) > 0 && noted == hash_;
  }
  void note_on(const fs::path& record) const {
    setxattr(record.c_str(), kLooksAttribute, &hash_, sizeof hash_, 0);
  }

 private:
  uint64_t hash_;
};

}  // namespace

fs::path cache_folder_beside(const fs::path& path) {
  return plain_path(path).parent_path() / ".ptm-cache";
}

RecordFile::RecordFile(const Job& job, uint64_t recipe, FolderIndex& folders)
    : job_(job),
      folders_(folders),
      key_(key_of(job, recipe)),
      // With the output's own name, a search for outputs by their ending would find it too.
      path_(cache_folder_beside(job.output) /
            content_name(as_bytes(plain_path(job.output).filename().native()))) {}

std::optional<Record> RecordFile::up_to_date(bool read_only) const try {
  if (!is_file(path_)) return std::nullopt;
  const Bytes file = read_file(path_);
  const Index index = read_container(kRecordFormat, file);
  ByteReader reader(index.fields);
  if (reader.get<uint64_t>() != key_) return std::nullopt;
  Record record = read_record(reader, job_.input);
  if (!find_again(record, job_.input, folders_)) return std::nullopt;

  std::vector<Record::Product> files;
  Looks looks(file);
  bool settled = true;
  for (const auto& [lookup, hash] : record.sources) {
    if (!lookup.found) continue;
    files.push_back({*lookup.found, hash});
    settled = looks.add(*lookup.found) && settled;
  }
  // We replace an output, which gives it a new inode, so it need not settle.
  for (const auto& [name, hash] : record.products) {
    files.push_back({name.empty() ? job_.output : job_.output / name, hash});
    looks.add(files.back().name);
  }
  if (looks.are_noted_on(path_)) return record;
  for (const auto& [path, hash] : files) {
    if (!is_file(path) || content_hash(path) != hash) return std::nullopt;
  }
  if (settled && !read_only) looks.note_on(path_);
  return record;
} catch (const std::exception&) {
  // If the cause is in the input, converting it will name that.
  return std::nullopt;
}

void RecordFile::write(const Record& record) const {
  ByteWriter out;
  out.put(key_);
  write_record(out, record, job_.input);
  write_file(path_, write_container(kRecordFormat, out.bytes(), {}));
  (void)up_to_date(false);
}

}  // namespace ptm
