#pragma once
// What a server serves, apart from any socket.

#include <functional>
#include <map>
#include <string>
#include <variant>

#include "formats/common/bytes.h"
#include "lib/base/descriptor.h"

namespace ptm::http {

enum class Status : uint16_t {
  ok = 200,
  no_content = 204,
  partial_content = 206,
  not_modified = 304,
  bad_request = 400,
  not_found = 404,
  method_not_allowed = 405,
  uri_too_long = 414,
  range_not_satisfiable = 416,
  internal_error = 500,
  unavailable = 503,
};

struct Request {
  bool wants_body = true;  ///< GET, not HEAD.
  std::string_view path;
  std::map<std::string, std::string, std::less<>> parameters;
  std::function<std::string_view(const char* name)> header;  ///< Empty if there is none.
};

struct FilePart {
  Descriptor file;
  ByteRange range;
};

struct Response {
  Status status = Status::ok;
  std::variant<Bytes, FilePart> body;
  std::map<std::string, std::string> headers;
};

inline Response text_response(Status status, std::string_view line) {
  return {status,
          to_bytes(as_bytes(std::string(line) + '\n')),
          {{"Content-Type", "text/plain; charset=utf-8"}}};
}

class Site {
 public:
  Site() = default;
  Site(const Site&) = delete;
  Site& operator=(const Site&) = delete;
  virtual ~Site() = default;

  /// Called from any thread.
  virtual Response respond(const Request& request) = 0;
  /// If so, each connection gets a thread.
  [[nodiscard]] virtual bool takes_long() const { return false; }
};

}  // namespace ptm::http
