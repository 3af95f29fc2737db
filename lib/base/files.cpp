#include "lib/base/files.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <set>

#include "formats/common/hash.h"
#include "formats/common/scratch.h"
#include "lib/base/descriptor.h"
#include "lib/base/staging.h"

namespace ptm {
namespace {

constexpr size_t kPipeChunk = size_t{1} << 16;
constexpr size_t kHashedChunk = size_t{1} << 18;
constexpr uint64_t kMaxPipedSize = uint64_t{1} << 32;

Descriptor open_to_read(const fs::path& path) {
  Descriptor file(is_standard_stream(path) ? dup(STDIN_FILENO)
                                           : open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file) throw FileError(path, system_cause());
  return file;
}

uint64_t size_of(const Descriptor& file, const fs::path& path) {
  struct stat status{};
  if (fstat(file.get(), &status) != 0) throw FileError(path, system_cause());
  if (S_ISDIR(status.st_mode)) throw FileError(path, "is a folder, not a file");
  return static_cast<uint64_t>(status.st_size);
}

/// Stops short only at the end of the file.
size_t read_into(const Descriptor& file, std::span<uint8_t> buffer, const fs::path& path) {
  size_t done = 0;
  while (done < buffer.size()) {
    const ssize_t count = read(file.get(), buffer.data() + done, buffer.size() - done);
    if (count == 0) break;
    if (count < 0 && errno != EINTR) throw FileError(path, system_cause());
    done += static_cast<size_t>(std::max<ssize_t>(count, 0));
  }
  return done;
}

void write_and_close(Descriptor file, std::initializer_list<ByteSpan> parts, const fs::path& path) {
  const auto fail = [&] { throw FileError(path, "cannot write: " + system_cause()); };
  if (!file) fail();
  for (ByteSpan bytes : parts) {
    while (!bytes.empty()) {
      const ssize_t count = write(file.get(), bytes.data(), bytes.size());
      if (count < 0 && errno != EINTR) fail();
      bytes = bytes.subspan(static_cast<size_t>(std::max<ssize_t>(count, 0)));
    }
  }
  if (close(file.release()) != 0) fail();
}

}  // namespace

bool is_standard_stream(const fs::path& path) { return path == "-"; }

bool is_file(const fs::path& path) {
  std::error_code unreachable;
  return !is_standard_stream(path) && fs::is_regular_file(path, unreachable);
}

bool is_folder(const fs::path& path) {
  std::error_code unreachable;
  return !is_standard_stream(path) && fs::is_directory(path, unreachable);
}

std::string system_cause() { return std::generic_category().message(errno); }

uint64_t total_size(std::span<const fs::path> files) {
  uint64_t bytes = 0;
  for (const fs::path& file : std::set(files.begin(), files.end())) {
    if (fs::is_regular_file(file)) bytes += fs::file_size(file);
  }
  return bytes;
}

std::string ending_of(const fs::path& path) {
  std::string ending = path.extension().string();
  for (char& letter : ending)
    letter = static_cast<char>(std::tolower(static_cast<uint8_t>(letter)));
  return ending;
}

Bytes read_file(const fs::path& path) {
  const Descriptor file = open_to_read(path);
  const uint64_t size = size_of(file, path);
  Bytes bytes(size);
  bytes.resize(read_into(file, bytes, path));
  // A pipe has no size to go by.
  for (Bytes chunk(size == 0 ? kPipeChunk : 0);
       const size_t count = read_into(file, chunk, path);) {
    if (bytes.size() > kMaxPipedSize)
      throw FileError(path, "is past the limit of 4 GiB for a pipe");
    bytes.insert(bytes.end(), chunk.data(), chunk.data() + count);
  }
  return bytes;
}

Bytes read_range(const fs::path& path, ByteRange range) {
  const Descriptor file = open_to_read(path);
  const uint64_t size = size_of(file, path);
  if (range.begin >= size) return {};
  if (lseek(file.get(), static_cast<off_t>(range.begin), SEEK_SET) < 0) {
    throw FileError(path, system_cause());
  }
  Bytes bytes(std::min(range.end, size) - range.begin);
  bytes.resize(read_into(file, bytes, path));
  return bytes;
}

void write_parts(const fs::path& path, std::initializer_list<ByteSpan> parts) {
  if (is_standard_stream(path)) {
    write_and_close(Descriptor(dup(STDOUT_FILENO)), parts, path);
    return;
  }
  about(path, [&] {
    if (fs::is_directory(path)) throw Error("is a folder, not a file");
    if (fs::exists(path) && !fs::is_regular_file(path)) {
      // Renaming would replace the device or pipe itself.
      write_and_close(Descriptor(open(path.c_str(), O_WRONLY | O_CLOEXEC)), parts, path);
      return;
    }
    const fs::path target = fs::is_symlink(path) ? fs::weakly_canonical(path) : path;
    const Staging staging = Staging::for_file(target);
    constexpr int kCreate = O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC;
    write_and_close(Descriptor(open(staging.path().c_str(), kCreate, 0666)), parts, path);
    fs::rename(staging.path(), target);
  });
}

uint64_t content_hash(ByteSpan bytes) {
  uint64_t hash = 0;
  for (size_t at = 0; at < bytes.size(); at += kHashedChunk)
    hash = hash64(bytes.subspan(at, std::min(kHashedChunk, bytes.size() - at)), hash);
  return hash;
}

uint64_t content_hash(const fs::path& path) {
  const Descriptor file = open_to_read(path);
  const Scratch<uint8_t> chunk(kHashedChunk);
  uint64_t hash = 0;
  while (const size_t count = read_into(file, {chunk.data(), kHashedChunk}, path))
    hash = hash64({chunk.data(), count}, hash);
  return hash;
}

void refuse_to_replace(const fs::path& output, std::span<const fs::path> inputs) {
  if (is_standard_stream(output)) return;
  for (const fs::path& input : inputs) {
    std::error_code missing;
    if (fs::equivalent(output, input, missing)) {
      throw FileError(output, "is an input, and is never replaced; choose another output");
    }
  }
}

}  // namespace ptm
