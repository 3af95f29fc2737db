#pragma once

#include <memory>
#include <optional>

#include "lib/base/error.h"
#include "lib/base/log.h"
#include "lib/serve/site.h"

struct MHD_Daemon;  // NOLINT(readability-identifier-naming)

namespace ptm {

struct ServerOptions {
  std::string bind = "127.0.0.1";
  uint32_t port = 8080;
  bool cors = false;
  std::optional<double> bandwidth;  ///< Bytes a second, for all clients together.
  double latency = 0;               ///< Seconds added to each response.
};

class Responder;

/// Serves a site over HTTP/1.1, on threads of its own, for as long as it lives.
class Server {
 public:
  Server(std::unique_ptr<http::Site> site, const ServerOptions& options, Log& log);
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  ~Server();

  /// Ends in a slash.
  [[nodiscard]] const std::string& url() const { return url_; }

 private:
  std::unique_ptr<Responder> responder_;
  std::string url_;
  MHD_Daemon* daemon_ = nullptr;
};

}  // namespace ptm
