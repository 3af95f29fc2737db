#include "lib/transport/http_source.h"

#include <algorithm>
#include <atomic>
#include <list>
#include <mutex>
#include <thread>

#include "formats/scene/root.h"
#include "lib/base/files.h"
#include "lib/transport/http_connection.h"

namespace ptm {
namespace {

constexpr int kAttempts = 3;
constexpr auto kFirstPause = std::chrono::milliseconds(200);
constexpr size_t kWholeFilesKept = 128;

class HttpSource : public Source {
 public:
  HttpSource(std::string folder, std::string query)
      : folder_(std::move(folder)), query_(std::move(query)) {}

  Reply fetch(const Request& request, const std::stop_token& stop) override {
    if (!request.range) return fetch_patiently(request, stop);
    std::shared_ptr<WholeFile> kept = whole_file(request.file);
    // Once the host is known to send whole files, only one thread fetches each.
    std::unique_lock lock(kept->mutex);
    if (kept->bytes.empty()) {
      if (!ignores_ranges_) lock.unlock();
      Reply reply = fetch_patiently(request, stop);
      if (!reply.whole_size) return reply;
      if (!lock) lock.lock();
      ignores_ranges_ = true;
      kept->bytes = std::move(reply.bytes);
      kept->first_byte = reply.first_byte;
    }
    const uint64_t size = kept->bytes.size();
    if (request.range->end > size && !request.may_end_sooner)
      throw FileError(locate(request.file), "truncated");
    const ByteRange range{std::min(request.range->begin, size), std::min(request.range->end, size)};
    return {to_bytes(range.of(kept->bytes)), kept->first_byte, size};
  }

  [[nodiscard]] bool is_remote() const override { return true; }

  void forget(const std::string& file) override {
    const std::scoped_lock lock(mutex_);
    recent_.remove_if([&](const auto& kept) { return kept->name == file; });
  }

  /// Without the query, which may hold a secret.
  [[nodiscard]] std::string locate(const std::string& file) const override {
    return folder_ + file;
  }

 private:
  struct WholeFile {
    std::string name;
    std::mutex mutex;
    Bytes bytes;
    Clock::time_point first_byte;
  };

  /// Only the files that were used last are kept.
  std::shared_ptr<WholeFile> whole_file(const std::string& name) {
    const std::scoped_lock lock(mutex_);
    const auto known =
        std::ranges::find(recent_, name, [](const auto& file) { return file->name; });
    if (known != recent_.end()) {
      recent_.splice(recent_.begin(), recent_, known);
    } else {
      recent_.push_front(std::make_shared<WholeFile>());
      recent_.front()->name = name;
      if (recent_.size() > kWholeFilesKept) recent_.pop_back();
    }
    return recent_.front();
  }

  Reply fetch_patiently(const Request& request, const std::stop_token& stop) {
    return about(locate(request.file), [&] {
      for (int attempt = 1;; ++attempt) {
        try {
          return attempt_fetch(request, stop);
        } catch (const PassingError&) {
          if (attempt == kAttempts || stop.stop_requested()) throw;
          std::this_thread::sleep_for(kFirstPause * attempt);
        }
      }
    });
  }

  Reply attempt_fetch(const Request& request, const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    if (idle_.empty()) idle_.emplace_back(folder_);
    HttpConnection connection = std::move(idle_.back());
    idle_.pop_back();
    lock.unlock();
    std::string url = locate(request.file) + query_;
    if (!request.query.empty()) url += (query_.empty() ? '?' : '&') + request.query;
    Reply reply = connection.get(url, request, stop);
    lock.lock();
    idle_.push_back(std::move(connection));
    return reply;
  }

  std::string folder_;
  std::string query_;
  std::mutex mutex_;
  std::vector<HttpConnection> idle_;
  std::atomic<bool> ignores_ranges_ = false;
  std::list<std::shared_ptr<WholeFile>> recent_;
};

}  // namespace

bool is_url(std::string_view target) {
  return target.starts_with("http://") || target.starts_with("https://");
}

Location remote_location(const std::string& url) {
  const std::string address = url.substr(0, url.find('#'));
  const size_t query = std::min(address.find('?'), address.size());
  std::string path;
  for (const char letter : address.substr(0, query))
    path += letter == ' ' ? "%20" : std::string(1, letter);
  const size_t slash = path.rfind('/');
  const std::string ending = ending_of(path.substr(slash + 1));
  const bool only_host = slash < path.find("://") + 3;
  if (only_host || ending.empty() || ending == ".scene") {
    if (!path.ends_with('/')) path += '/';
    return {std::make_shared<HttpSource>(path, address.substr(query)), scene::kRootName};
  }
  return {std::make_shared<HttpSource>(path.substr(0, slash + 1), address.substr(query)),
          path.substr(slash + 1)};
}

}  // namespace ptm
