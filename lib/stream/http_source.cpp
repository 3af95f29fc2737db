#include "lib/stream/http_source.h"

#include <curl/curl.h>
#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <list>
#include <mutex>
#include <thread>

#include "formats/scene/root.h"
#include "lib/base/files.h"
#include "lib/base/text.h"

namespace ptm {
namespace {

constexpr int kAttempts = 3;
constexpr auto kFirstPause = std::chrono::milliseconds(200);
constexpr long kPatienceSeconds = 15;
constexpr long kMaxRedirects = 5;
constexpr uint64_t kMaxWholeFile = uint64_t{1} << 32;
constexpr size_t kWholeFilesKept = 128;
constexpr long kOk = 200;
constexpr long kPartialContent = 206;
constexpr long kNotFound = 404;
constexpr long kRangeNotSatisfiable = 416;
constexpr long kTooManyRequests = 429;
constexpr long kFirstServerError = 500;

using Handle = std::unique_ptr<CURL, decltype(&curl_easy_cleanup)>;

/// Worth another attempt.
class PassingError : public Error {
 public:
  using Error::Error;
};

/// Collects one response, which from a host without ranges is the whole file.
class Transfer {
 public:
  Transfer(CURL* handle, const Request& request)
      : handle_(handle),
        wanted_(request.range.value_or(ByteRange{0, kMaxWholeFile})),
        ranged_(request.range),
        may_end_sooner_(request.may_end_sooner),
        stop_(request.stop) {}

  Reply run(const std::string& url) {
    const std::string range = fmt::format("{}-{}", wanted_.begin, wanted_.end - 1);
    curl_easy_setopt(handle_, CURLOPT_URL, url.c_str());
    curl_easy_setopt(handle_, CURLOPT_RANGE, ranged_ ? range.c_str() : nullptr);
    // A range of a compressed body is not a range of the file.
    curl_easy_setopt(handle_, CURLOPT_ACCEPT_ENCODING, ranged_ ? nullptr : "");
    curl_easy_setopt(handle_, CURLOPT_WRITEFUNCTION, on_data);
    curl_easy_setopt(handle_, CURLOPT_WRITEDATA, this);
    curl_easy_setopt(handle_, CURLOPT_XFERINFOFUNCTION, on_progress);
    curl_easy_setopt(handle_, CURLOPT_XFERINFODATA, this);
    const CURLcode result = curl_easy_perform(handle_);
    if (may_end_sooner_ && status() == kRangeNotSatisfiable) return {.first_byte = Clock::now()};
    check(result);
    if (ranged_ && status() == kOk) reply_.whole_size = reply_.bytes.size();
    return std::move(reply_);
  }

 private:
  [[nodiscard]] long status() const {
    long code = 0;
    curl_easy_getinfo(handle_, CURLINFO_RESPONSE_CODE, &code);
    return code;
  }

  /// With the server's own words, if they are one plain line.
  [[nodiscard]] std::string refusal() const {
    constexpr size_t kLongestLine = 200;
    const std::string_view said = trimmed(as_text(reply_.bytes));
    std::string text = fmt::format("the server answers {}", status());
    if (status() == kNotFound) return text + " (not found)";
    const bool is_plain = said.size() <= kLongestLine && said.find_first_of("<\n") == said.npos;
    return said.empty() || !is_plain ? text : fmt::format("{}: {}", text, said);
  }

  void check(CURLcode result) const {
    const long code = status();
    if (code >= kFirstServerError || code == kTooManyRequests) throw PassingError(refusal());
    if (code > kPartialContent && result != CURLE_TOO_MANY_REDIRECTS) throw Error(refusal());
    if (result == CURLE_WRITE_ERROR) throw Error("the server sends more than it should");
    if (result != CURLE_OK)
      throw PassingError(fmt::format("{}; is the server running?", curl_easy_strerror(result)));
    if (ranged_ && !may_end_sooner_ &&
        reply_.bytes.size() < (code == kOk ? wanted_.end : wanted_.size())) {
      throw PassingError(fmt::format("truncated: it ends before byte {}", wanted_.end));
    }
  }

  /// False if it is too much.
  bool take(ByteSpan data) {
    if (reply_.bytes.empty()) reply_.first_byte = Clock::now();
    reply_.bytes.insert(reply_.bytes.end(), data.begin(), data.end());
    return reply_.bytes.size() <= (status() == kPartialContent ? wanted_.size() : kMaxWholeFile);
  }

  static size_t on_data(char* data, size_t /*one*/, size_t size, void* self) noexcept {
    try {
      return static_cast<Transfer*>(self)->take(as_bytes({data, size})) ? size : 0;
    } catch (const std::bad_alloc&) {
      return 0;
    }
  }

  static int on_progress(void* self, curl_off_t /*unused*/, curl_off_t /*unused*/,
                         curl_off_t /*unused*/, curl_off_t /*unused*/) {
    return static_cast<Transfer*>(self)->stop_.stop_requested() ? 1 : 0;
  }

  CURL* handle_;
  ByteRange wanted_;
  bool ranged_;
  bool may_end_sooner_;
  std::stop_token stop_;
  Reply reply_{.first_byte = Clock::now()};
};

bool is_loopback(std::string_view url) {
  const std::string_view rest = url.substr(url.find("://") + 3);
  return rest.starts_with("127.0.0.1:") || rest.starts_with("localhost:") ||
         rest.starts_with("[::1]:");
}

Handle new_handle(std::string_view url) {
  static const CURLcode initialised = curl_global_init(CURL_GLOBAL_DEFAULT);
  Handle handle(initialised == CURLE_OK ? curl_easy_init() : nullptr, curl_easy_cleanup);
  if (!handle) throw Error("libcurl does not start");
  CURL* curl = handle.get();
  curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
  curl_easy_setopt(curl, CURLOPT_FOLLOWLOCATION, 1L);
  curl_easy_setopt(curl, CURLOPT_MAXREDIRS, kMaxRedirects);
  curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, kPatienceSeconds);
  curl_easy_setopt(curl, CURLOPT_LOW_SPEED_LIMIT, 1L);
  curl_easy_setopt(curl, CURLOPT_LOW_SPEED_TIME, kPatienceSeconds);
  curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
  curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
  curl_easy_setopt(curl, CURLOPT_USERAGENT, "ptm");
  // A proxy from the environment would look for ptm-serve on its own machine.
  if (is_loopback(url)) curl_easy_setopt(curl, CURLOPT_NOPROXY, "127.0.0.1,localhost,::1");
  return handle;
}

class HttpSource : public Source {
 public:
  HttpSource(std::string folder, std::string query)
      : folder_(std::move(folder)), query_(std::move(query)) {}

  Reply fetch(const Request& request) override {
    if (!request.range) return fetch_patiently(request);
    std::shared_ptr<WholeFile> kept = whole_file(request.file);
    // Once the host is known to send whole files, only one thread fetches each.
    std::unique_lock lock(kept->mutex);
    if (kept->bytes.empty()) {
      if (!ignores_ranges_) lock.unlock();
      Reply reply = fetch_patiently(request);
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

  Reply fetch_patiently(const Request& request) {
    return about(locate(request.file), [&] {
      for (int attempt = 1;; ++attempt) {
        try {
          return attempt_fetch(request);
        } catch (const PassingError&) {
          if (attempt == kAttempts || request.stop.stop_requested()) throw;
          std::this_thread::sleep_for(kFirstPause * attempt);
        }
      }
    });
  }

  /// A handle keeps its connection open, so each is used again.
  Reply attempt_fetch(const Request& request) {
    std::unique_lock lock(mutex_);
    if (idle_.empty()) idle_.push_back(new_handle(folder_));
    Handle handle = std::move(idle_.back());
    idle_.pop_back();
    lock.unlock();
    std::string url = locate(request.file) + query_;
    if (!request.query.empty()) url += (query_.empty() ? '?' : '&') + request.query;
    Reply reply = Transfer(handle.get(), request).run(url);
    lock.lock();
    idle_.push_back(std::move(handle));
    return reply;
  }

  std::string folder_;
  std::string query_;
  std::mutex mutex_;
  std::vector<Handle> idle_;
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
