#include "lib/transport/http_connection.h"

#include <curl/curl.h>
#include <fmt/core.h>

#include "lib/base/text.h"

namespace ptm {
namespace {

constexpr long kPatienceSeconds = 15;
constexpr long kMaxRedirects = 5;
constexpr size_t kLongestLine = 200;
constexpr long kOk = 200;
constexpr long kPartialContent = 206;
constexpr long kNotFound = 404;
constexpr long kRangeNotSatisfiable = 416;
constexpr long kTooManyRequests = 429;
constexpr long kFirstServerError = 500;

/// Collects one response.
class Transfer {
 public:
  Transfer(CURL* handle, const Request& request, std::stop_token stop)
      : handle_(handle),
        wanted_(request.range.value_or(ByteRange{0, request.most_bytes})),
        most_bytes_(request.most_bytes),
        ranged_(request.range),
        may_end_sooner_(request.may_end_sooner),
        stop_(std::move(stop)) {}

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

  [[nodiscard]] bool has_content() const {
    return status() == kOk || (ranged_ && status() == kPartialContent);
  }

  /// With the server's own words, if they are one plain line.
  [[nodiscard]] std::string refusal() const {
    const std::string_view said = trimmed(as_text(reply_.bytes));
    std::string text = fmt::format("the server answers {}", status());
    if (status() == kNotFound) return text + " (not found)";
    const bool is_plain = said.size() <= kLongestLine && said.find_first_of("<\n") == said.npos;
    return said.empty() || !is_plain ? text : fmt::format("{}: {}", text, said);
  }

  void check(CURLcode result) const {
    const long code = status();
    if (code >= kFirstServerError || code == kTooManyRequests) throw PassingError(refusal());
    if (result == CURLE_TOO_MANY_REDIRECTS || result == CURLE_UNSUPPORTED_PROTOCOL)
      throw Error("the server redirects without end, or to a protocol that is not as safe");
    if (code != 0 && !has_content()) throw Error(refusal());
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
    if (!has_content()) return reply_.bytes.size() <= kLongestLine;
    return reply_.bytes.size() <= (status() == kOk ? most_bytes_ : wanted_.size());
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
  uint64_t most_bytes_;
  bool ranged_;
  bool may_end_sooner_;
  std::stop_token stop_;
  Reply reply_{.first_byte = Clock::now()};
};

bool is_loopback(const std::string& url) {
  const std::unique_ptr<CURLU, decltype(&curl_url_cleanup)> parsed(curl_url(), curl_url_cleanup);
  char* found = nullptr;
  if (curl_url_set(parsed.get(), CURLUPART_URL, url.c_str(), 0) != CURLUE_OK ||
      curl_url_get(parsed.get(), CURLUPART_HOST, &found, 0) != CURLUE_OK)
    return false;
  const std::string host = found;
  curl_free(found);
  return host == "127.0.0.1" || host == "localhost" || host == "[::1]";
}

}  // namespace

HttpConnection::HttpConnection(const std::string& url) {
  static const CURLcode initialised = curl_global_init(CURL_GLOBAL_DEFAULT);
  curl_.reset(initialised == CURLE_OK ? curl_easy_init() : nullptr, curl_easy_cleanup);
  if (!curl_) throw Error("libcurl does not start");
  CURL* curl = curl_.get();
  curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
  if (url.starts_with("https:")) curl_easy_setopt(curl, CURLOPT_REDIR_PROTOCOLS_STR, "https");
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
}

Reply HttpConnection::get(const std::string& url, const Request& request,
                          const std::stop_token& stop) {
  return Transfer(curl_.get(), request, stop).run(url);
}

}  // namespace ptm
