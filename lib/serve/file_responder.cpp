#include "lib/serve/file_responder.h"

#include <fmt/core.h>

#include "lib/serve/http.h"

namespace ptm {
namespace {

constexpr const char* kMethods = "GET, HEAD, OPTIONS";

std::string_view header(MHD_Connection* connection, const char* name) {
  const char* value = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
  return value == nullptr ? "" : value;
}

/// A body that goes at the throttle's pace.
struct SlowBody {
  Descriptor file;
  ByteRange range;
  Throttle& throttle;

  static ssize_t read(void* self, uint64_t position, char* out, size_t room) {
    const SlowBody& body = *static_cast<SlowBody*>(self);
    const size_t size = body.throttle.take(std::min(room, body.range.size() - position));
    const ssize_t count =
        pread(body.file.get(), out, size, static_cast<off_t>(body.range.begin + position));
    return count > 0 ? count : MHD_CONTENT_READER_END_WITH_ERROR;
  }
  static void destroy(void* self) { delete static_cast<SlowBody*>(self); }
};

}  // namespace

struct FileResponder::Response {
  Response(unsigned code, MHD_Response* made) : status(code), body(made, MHD_destroy_response) {
    if (made == nullptr) throw std::bad_alloc();
  }
  Response(unsigned code, std::string text)
      : Response(code,
                 MHD_create_response_from_buffer(text.size(), text.data(), MHD_RESPMEM_MUST_COPY)) {
    if (!text.empty()) set(MHD_HTTP_HEADER_CONTENT_TYPE, "text/plain; charset=utf-8");
  }

  void set(const char* name, const std::string& value) const {
    MHD_add_response_header(body.get(), name, value.c_str());
  }

  unsigned status;
  std::unique_ptr<MHD_Response, decltype(&MHD_destroy_response)> body;
};

FileResponder::FileResponder(const fs::path& folder, const ServerOptions& options, Log& log)
    : folder_(folder),
      cors_(options.cors),
      throttle_(options.bandwidth, options.latency),
      log_(log) {}

MHD_Response* FileResponder::body_of(Descriptor file, uint64_t begin, uint64_t size) {
  constexpr size_t kBlockSize = size_t{64} << 10;
  if (!throttle_.limits_rate())
    return MHD_create_response_from_fd_at_offset64(size, file.release(), begin);
  return MHD_create_response_from_callback(
      size, kBlockSize, SlowBody::read,
      new SlowBody{std::move(file), {begin, begin + size}, throttle_}, SlowBody::destroy);
}

FileResponder::Response FileResponder::file_response(MHD_Connection* connection, bool is_get,
                                                     ServedFile file) {
  using enum http::RangeAnswer::Kind;
  const std::string_view condition = header(connection, MHD_HTTP_HEADER_IF_RANGE);
  const bool unchanged =
      http::names_tag(header(connection, MHD_HTTP_HEADER_IF_NONE_MATCH), file.tag);
  const bool heeds_range = is_get && !unchanged && (condition.empty() || condition == file.tag);
  const auto [kind, range] =
      http::answer_range(heeds_range ? header(connection, MHD_HTTP_HEADER_RANGE) : "", file.size);
  if (kind == unsatisfiable) {
    Response refusal(MHD_HTTP_RANGE_NOT_SATISFIABLE, "The range is past the end of the file.\n");
    refusal.set(MHD_HTTP_HEADER_CONTENT_RANGE, fmt::format("bytes */{}", file.size));
    return refusal;
  }
  // The library sends no body with a 304 or for HEAD, but states its length.
  const unsigned found = kind == part ? MHD_HTTP_PARTIAL_CONTENT : MHD_HTTP_OK;
  Response response(unchanged ? MHD_HTTP_NOT_MODIFIED : found,
                    body_of(std::move(file.descriptor), range.begin, range.size()));
  if (kind == part) {
    response.set(MHD_HTTP_HEADER_CONTENT_RANGE,
                 fmt::format("bytes {}-{}/{}", range.begin, range.end - 1, file.size));
  }
  response.set(MHD_HTTP_HEADER_ACCEPT_RANGES, "bytes");
  response.set(MHD_HTTP_HEADER_ETAG, file.tag);
  response.set(MHD_HTTP_HEADER_CACHE_CONTROL,
               file.immutable ? "public, max-age=31536000, immutable" : "no-cache");
  return response;
}

FileResponder::Response FileResponder::response_for(MHD_Connection* connection,
                                                    std::string_view method,
                                                    std::string_view path) {
  if (method != MHD_HTTP_METHOD_GET && method != MHD_HTTP_METHOD_HEAD) {
    const bool asks = method == MHD_HTTP_METHOD_OPTIONS;
    Response response(asks ? MHD_HTTP_NO_CONTENT : MHD_HTTP_METHOD_NOT_ALLOWED,
                      asks ? "" : "Files can only be read.\n");
    response.set(MHD_HTTP_HEADER_ALLOW, kMethods);
    if (cors_) {
      response.set("Access-Control-Allow-Methods", kMethods);
      response.set("Access-Control-Allow-Headers", "Range, If-Range, If-None-Match");
    }
    return response;
  }
  const std::string name = std::string(path) + (path.ends_with('/') ? "index.html" : "");
  if (std::optional<ServedFile> file = folder_.open(name)) {
    Response response = file_response(connection, method == MHD_HTTP_METHOD_GET, *std::move(file));
    if (response.status <= MHD_HTTP_PARTIAL_CONTENT)
      response.set(MHD_HTTP_HEADER_CONTENT_TYPE, std::string(http::content_type(name)));
    return response;
  }
  if (path == "/")
    return {MHD_HTTP_OK, "This is ptm-serve. Give ptm-view the address of a scene.json here.\n"};
  return {MHD_HTTP_NOT_FOUND, "There is no such file.\n"};
}

MHD_Result FileResponder::respond(MHD_Connection* connection, std::string_view method,
                                  std::string_view path) {
  throttle_.delay_response();
  const Response response = response_for(connection, method, path);
  if (cors_) {
    response.set(MHD_HTTP_HEADER_ACCESS_CONTROL_ALLOW_ORIGIN, "*");
    response.set("Access-Control-Expose-Headers", "Accept-Ranges, Content-Range, ETag");
  }
  log_.detail(fmt::format("{} {} {} {}", response.status, method, path,
                          header(connection, MHD_HTTP_HEADER_RANGE)));
  return MHD_queue_response(connection, response.status, response.body.get());
}

}  // namespace ptm
