#pragma once

#include <microhttpd.h>

#include "lib/serve/server.h"
#include "lib/serve/throttle.h"

namespace ptm {

/// Passes requests from the library to a site, and its responses back, from any thread.
class Responder {
 public:
  Responder(std::unique_ptr<http::Site> site, const ServerOptions& options, Log& log);

  MHD_Result respond(MHD_Connection* connection, std::string_view method, std::string_view path);
  Throttle& throttle() { return throttle_; }
  [[nodiscard]] bool takes_long() const { return throttle_.sleeps() || site_->takes_long(); }

 private:
  http::Response response_for(std::string_view method, const http::Request& request);
  MHD_Response* body_of(std::variant<Bytes, http::FilePart> body);

  std::unique_ptr<http::Site> site_;
  bool cors_;
  Throttle throttle_;
  Log& log_;
};

}  // namespace ptm
