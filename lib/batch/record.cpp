#include "lib/batch/record.h"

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

void put_path(ByteWriter& out, const fs::path& path) { out.sized(as_bytes(path.native())); }

fs::path get_path(ByteReader& reader) { return as_text(reader.sized()); }

/// The input's own folder is left out, so that the record holds wherever that is moved to.
void put_base(ByteWriter& out, const fs::path& base, const fs::path& input_folder) {
  const fs::path within = base.lexically_relative(input_folder);
  const bool is_within = base == input_folder || input_folder / within == base;
  out.varint(is_within ? 1 : 0);
  put_path(out, !is_within ? base : base == input_folder ? fs::path() : within);
}

fs::path get_base(ByteReader& reader, const fs::path& input_folder) {
  if (reader.varint() == 0) return get_path(reader);
  const fs::path within = get_path(reader);
  return within.empty() ? input_folder : input_folder / within;
}

Bytes encode_record(const Record& record, uint64_t key, const fs::path& input) {
  ByteWriter out;
  out.put(key);
  out.varint(record.texture_paths.size());
  for (const fs::path& folder : record.texture_paths) put_path(out, folder);
  out.varint(record.sources.size());
  for (const auto& [lookup, hash] : record.sources) {
    put_path(out, lookup.reference);
    put_base(out, lookup.base, input.parent_path());
    out.varint(lookup.exact ? 1 : 0);
    put_path(out, lookup.found.value_or("").filename());
    out.put(hash);
  }
  out.varint(record.products.size());
  for (const auto& [name, hash] : record.products) {
    put_path(out, name);
    out.put(hash);
  }
  out.varint(record.converted.input_bytes);
  out.varint(record.converted.output_bytes);
  out.sized(as_bytes(json_text(record.converted.details)));
  return write_container(kRecordFormat, out.bytes(), {});
}

/// Of each file that was found, it has only the name.
Record decode_record(ByteReader& reader, const fs::path& input) {
  Record record;
  record.texture_paths.resize(reader.count());
  for (fs::path& folder : record.texture_paths) folder = get_path(reader);
  record.sources.resize(reader.count());
  for (auto& [lookup, hash] : record.sources) {
    lookup = {get_path(reader), get_base(reader, input.parent_path()), reader.varint() == 1};
    if (fs::path name = get_path(reader); !name.empty()) lookup.found = std::move(name);
    hash = reader.get<uint64_t>();
  }
  record.products.resize(reader.count());
  for (Record::Product& product : record.products)
    product = {get_path(reader), reader.get<uint64_t>()};
  record.converted.input_bytes = reader.varint();
  record.converted.output_bytes = reader.varint();
  record.converted.details = Json::parse(as_text(reader.sized()));
  return record;
}

/// Makes each lookup again. False if one now finds a file of another name, or none, or one at last.
bool find_again(Record& record, const fs::path& input) {
  Log silent;
  Resolver resolver(input, record.texture_paths, silent);
  for (auto& [lookup, hash] : record.sources) {
    const fs::path name = lookup.found.value_or("");
    lookup.found = lookup.exact ? exact_lookup(lookup.base / lookup.reference).found
                                : resolver.find(lookup.reference, lookup.base);
    if (lookup.found.value_or("").filename() != name) return false;
  }
  return true;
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

std::vector<fs::path> Record::dependencies() const {
  std::vector<fs::path> paths;
  for (const auto& [lookup, hash] : sources) {
    if (lookup.found) {
      paths.push_back(*lookup.found);
    } else if (!lookup.exact) {
      fs::path folder = (lookup.base / lookup.reference).parent_path();
      if (!is_folder(folder)) folder = lookup.base;
      paths.push_back(folder.empty() ? "." : folder);
      paths.insert(paths.end(), texture_paths.begin(), texture_paths.end());
    }
  }
  return paths;
}

fs::path cache_folder_beside(const fs::path& path) {
  return plain_path(path).parent_path() / ".ptm-cache";
}

RecordFile::RecordFile(const Job& job, uint64_t recipe)
    : job_(job),
      key_(hash64(as_bytes(job.input.filename().native()), recipe)),
      // With the output's own name, a search for outputs by their ending would find it too.
      path_(cache_folder_beside(job.output) /
            content_name(as_bytes(plain_path(job.output).filename().native()))) {}

std::optional<Record> RecordFile::up_to_date(bool read_only) const try {
  if (!is_file(path_)) return std::nullopt;
  const Bytes file = read_file(path_);
  const Index index = read_container(kRecordFormat, file);
  ByteReader reader(index.fields);
  if (reader.get<uint64_t>() != key_) return std::nullopt;
  Record record = decode_record(reader, job_.input);
  if (!find_again(record, job_.input)) return std::nullopt;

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
  write_file(path_, encode_record(record, key_, job_.input));
  (void)up_to_date(false);
}

}  // namespace ptm
