#include "lib/serve/server.h"

#include <sys/resource.h>

#include "lib/base/parallel.h"
#include "lib/serve/listener.h"
#include "lib/serve/responder.h"

namespace ptm {
namespace {

constexpr unsigned kMaxConnections = 4096;
constexpr unsigned kIdleSeconds = 60;

MHD_Result on_request(void* responder, MHD_Connection* connection, const char* path,
                      const char* method, const char* /*version*/, const char* /*upload*/,
                      size_t* upload_size, void** state) noexcept {
  // The first call comes with the headers alone, and answering it would close the connection.
  // That is right only for a request with a body, which we have no use for.
  const bool reads = std::string_view(method) == MHD_HTTP_METHOD_GET ||
                     std::string_view(method) == MHD_HTTP_METHOD_HEAD;
  if (reads && *state == nullptr) {
    *state = responder;
    return MHD_YES;
  }
  if (*upload_size != 0) return MHD_NO;
  try {
    return static_cast<Responder*>(responder)->respond(connection, method, path);
  } catch (const std::exception&) {
    return MHD_NO;
  }
}

/// Each connection takes a descriptor for its socket and one for its file.
unsigned affordable_connections() {
  constexpr rlim_t kSpare = 64;
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  limit.rlim_cur =
      std::max(limit.rlim_cur, std::min(limit.rlim_max, (rlim_t{2} * kMaxConnections) + kSpare));
  setrlimit(RLIMIT_NOFILE, &limit);
  return static_cast<unsigned>(std::clamp<rlim_t>(
      (limit.rlim_cur - std::min(limit.rlim_cur, kSpare)) / 2, 8, kMaxConnections));
}

}  // namespace

Server::Server(std::unique_ptr<http::Site> site, const ServerOptions& options, Log& log)
    : responder_(std::make_unique<Responder>(std::move(site), options, log)) {
  Listener listener = listen_on(options.bind, static_cast<uint16_t>(options.port));
  url_ = listener.url;
  // A response that takes long must not hold up the others of a pooled thread.
  const bool waits = responder_->takes_long();
  const unsigned flags =
      MHD_USE_AUTO_INTERNAL_THREAD | MHD_USE_ITC | (waits ? MHD_USE_THREAD_PER_CONNECTION : 0);
  const unsigned pool = waits || thread_count() == 1 ? 0 : static_cast<unsigned>(thread_count());
  daemon_ = MHD_start_daemon(flags, 0, nullptr, nullptr, on_request, responder_.get(),
                             MHD_OPTION_LISTEN_SOCKET, listener.socket.release(),
                             MHD_OPTION_CONNECTION_LIMIT, affordable_connections(),
                             MHD_OPTION_CONNECTION_TIMEOUT, kIdleSeconds,
                             MHD_OPTION_THREAD_POOL_SIZE, pool, MHD_OPTION_END);
  if (daemon_ == nullptr) throw FileError(url_, "the server does not start");
}

Server::~Server() {
  responder_->throttle().lift();
  MHD_stop_daemon(daemon_);
}

}  // namespace ptm
