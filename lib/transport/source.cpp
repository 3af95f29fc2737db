#include "lib/transport/source.h"

#include <fmt/core.h>

#include <atomic>

#include "formats/scene/root.h"
#include "lib/base/files.h"

namespace ptm {
namespace {

class FolderSource : public Source {
 public:
  explicit FolderSource(const fs::path& first) : folder_(first.parent_path()), first_(first) {}

  Reply fetch(const Request& request, const std::stop_token& /*stop*/) override {
    const fs::path path = folder_ / request.file;
    if (request.file != first_.filename()) about(path, [&] { check_is_own(path); });
    if (!request.range && is_file(path) && fs::file_size(path) > request.most_bytes)
      throw FileError(path, fmt::format("is past the limit of {} bytes", request.most_bytes));
    const Clock::time_point start = Clock::now();
    Bytes bytes = request.range ? read_range(path, *request.range) : read_file(path);
    if (request.range && !request.may_end_sooner && bytes.size() < request.range->size()) {
      throw FileError(path, fmt::format("truncated: it ends before byte {}", request.range->end));
    }
    return {std::move(bytes), start};
  }

  [[nodiscard]] std::string locate(const std::string& file) const override {
    return folder_ / file;
  }

 private:
  /// Build tools make trees of links, so it may also be where the first file really is.
  void check_is_own(const fs::path& path) const {
    const fs::path real = fs::canonical(path);
    if (!fs::is_regular_file(real)) throw Error("is not a plain file");
    if (fs::is_symlink(path) && real.parent_path() != fs::canonical(folder_ / ".") &&
        real.parent_path() != fs::canonical(first_).parent_path())
      throw Error("is a link that leads out of the scene's folder");
  }

  fs::path folder_;
  fs::path first_;
};

class PeekedSource : public Source {
 public:
  PeekedSource(Location location, Bytes bytes)
      : location_(std::move(location)), bytes_(std::move(bytes)) {}

  Reply fetch(const Request& request, const std::stop_token& stop) override {
    if (request.file == location_.file && !request.range && !given_.exchange(true))
      return {std::move(bytes_), Clock::now()};
    return location_.source->fetch(request, stop);
  }
  [[nodiscard]] bool is_remote() const override { return location_.source->is_remote(); }
  void forget(const std::string& file) override { location_.source->forget(file); }
  [[nodiscard]] std::string locate(const std::string& file) const override {
    return location_.source->locate(file);
  }

 private:
  Location location_;
  Bytes bytes_;
  std::atomic<bool> given_ = false;
};

}  // namespace

Bytes peek(Location& location) {
  Bytes bytes =
      location.source->fetch({.file = location.file, .most_bytes = scene::kMaxRootSize}, {}).bytes;
  location.source = std::make_shared<PeekedSource>(location, bytes);
  return bytes;
}

Location local_location(const fs::path& path) {
  std::error_code unreachable;
  if (!fs::is_directory(path, unreachable))
    return {std::make_shared<FolderSource>(path), path.filename()};
  if (!is_file(path / scene::kRootName)) {
    throw FileError(path, fmt::format("not a scene folder: it has no {}", scene::kRootName));
  }
  return {std::make_shared<FolderSource>(path / scene::kRootName), scene::kRootName};
}

}  // namespace ptm
