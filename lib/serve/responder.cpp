#include "lib/serve/responder.h"

#include <fmt/core.h>

namespace ptm {
namespace {

constexpr const char* kMethods = "GET, HEAD, OPTIONS";

http::Request request_of(MHD_Connection* connection, std::string_view method,
                         std::string_view path) {
  http::Request request{method == MHD_HTTP_METHOD_GET, path};
  request.header = [connection](const char* name) -> std::string_view {
    const char* value = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
    return value == nullptr ? "" : value;
  };
  const auto add = [](void* into, MHD_ValueKind, const char* name, const char* value) noexcept {
    static_cast<http::Request*>(into)->parameters[name] = value == nullptr ? "" : value;
    return MHD_YES;
  };
  MHD_get_connection_values(connection, MHD_GET_ARGUMENT_KIND, add, &request);
  return request;
}

/// A body that goes at the throttle's pace.
struct SlowBody {
  std::variant<Bytes, http::FilePart> content;
  uint64_t size;
  Throttle& throttle;

  static ssize_t read(void* self, uint64_t position, char* out, size_t room) {
    const SlowBody& body = *static_cast<SlowBody*>(self);
    const size_t size = body.throttle.take(std::min(room, body.size - position));
    if (const auto* bytes = std::get_if<Bytes>(&body.content)) {
      copy_bytes(ByteSpan(*bytes).subspan(position, size), out);
      return static_cast<ssize_t>(size);
    }
    const auto& [file, range] = std::get<http::FilePart>(body.content);
    const ssize_t count = pread(file.get(), out, size, static_cast<off_t>(range.begin + position));
    return count > 0 ? count : MHD_CONTENT_READER_END_WITH_ERROR;
  }
  static void destroy(void* self) { delete static_cast<SlowBody*>(self); }
};

}  // namespace

Responder::Responder(std::unique_ptr<http::Site> site, const ServerOptions& options, Log& log)
    : site_(std::move(site)),
      cors_(options.cors),
      throttle_(options.bandwidth, options.latency),
      log_(log) {}

MHD_Response* Responder::body_of(std::variant<Bytes, http::FilePart> body) {
  constexpr size_t kBlockSize = size_t{64} << 10;
  auto* bytes = std::get_if<Bytes>(&body);
  auto* part = std::get_if<http::FilePart>(&body);
  const uint64_t size = bytes != nullptr ? bytes->size() : part->range.size();
  if (throttle_.limits_rate()) {
    return MHD_create_response_from_callback(size, kBlockSize, SlowBody::read,
                                             new SlowBody{std::move(body), size, throttle_},
                                             SlowBody::destroy);
  }
  if (bytes != nullptr)
    return MHD_create_response_from_buffer(size, bytes->data(), MHD_RESPMEM_MUST_COPY);
  return MHD_create_response_from_fd_at_offset64(size, part->file.release(), part->range.begin);
}

http::Response Responder::response_for(std::string_view method, const http::Request& request) {
  if (method == MHD_HTTP_METHOD_GET || method == MHD_HTTP_METHOD_HEAD)
    return site_->respond(request);
  http::Response response =
      method == MHD_HTTP_METHOD_OPTIONS
          ? http::Response{http::Status::no_content}
          : http::text_response(http::Status::method_not_allowed, "Nothing here can be written.");
  response.headers["Allow"] = kMethods;
  if (cors_) {
    response.headers["Access-Control-Allow-Methods"] = kMethods;
    response.headers["Access-Control-Allow-Headers"] = "Range, If-Range, If-None-Match";
  }
  return response;
}

MHD_Result Responder::respond(MHD_Connection* connection, std::string_view method,
                              std::string_view path) {
  throttle_.delay_response();
  const http::Request request = request_of(connection, method, path);
  auto [status, body, headers] = response_for(method, request);
  if (cors_) {
    headers["Access-Control-Allow-Origin"] = "*";
    headers["Access-Control-Expose-Headers"] = "Accept-Ranges, Content-Range, ETag";
  }
  const std::unique_ptr<MHD_Response, decltype(&MHD_destroy_response)> response(
      body_of(std::move(body)), MHD_destroy_response);
  if (!response) return MHD_NO;
  for (const auto& [name, value] : headers)
    MHD_add_response_header(response.get(), name.c_str(), value.c_str());
  const auto code = static_cast<unsigned>(status);
  log_.detail(fmt::format("{} {} {} {}", code, method, path, request.header("Range")));
  return MHD_queue_response(connection, code, response.get());
}

}  // namespace ptm
