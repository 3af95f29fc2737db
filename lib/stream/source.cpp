#include "lib/stream/source.h"

#include <fmt/core.h>

#include <atomic>

#include "formats/scene/root.h"
#include "lib/base/files.h"

namespace ptm {
namespace {

class FolderSource : public Source {
 public:
  explicit FolderSource(fs::path folder) : folder_(std::move(folder)) {}

  Reply fetch(const Request& request) override {
    const fs::path path = folder_ / request.file;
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
  fs::path folder_;
};

class PeekedSource : public Source {
 public:
  PeekedSource(Location location, Bytes bytes)
      : location_(std::move(location)), bytes_(std::move(bytes)) {}

  Reply fetch(const Request& request) override {
    if (request.file == location_.file && !request.range && !given_.exchange(true))
      return {std::move(bytes_), Clock::now()};
    return location_.source->fetch(request);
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
  Bytes bytes = location.source->fetch({location.file}).bytes;
  location.source = std::make_shared<PeekedSource>(location, bytes);
  return bytes;
}

Location local_location(const fs::path& path) {
  std::error_code unreachable;
  if (!fs::is_directory(path, unreachable))
    return {std::make_shared<FolderSource>(path.parent_path()), path.filename()};
  if (!fs::exists(path / scene::kRootName, unreachable)) {
    throw FileError(path, fmt::format("not a scene folder: it has no {}", scene::kRootName));
  }
  return {std::make_shared<FolderSource>(path), scene::kRootName};
}

}  // namespace ptm
