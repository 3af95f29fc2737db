#include "lib/serve/listener.h"

#include <fmt/core.h>
#include <netdb.h>
#include <sys/socket.h>

#include <array>
#include <memory>

#include "lib/base/files.h"

namespace ptm {
namespace {

std::string url_of(const Descriptor& socket) {
  sockaddr_storage storage{};
  auto* address = reinterpret_cast<sockaddr*>(&storage);
  socklen_t size = sizeof storage;
  std::array<char, NI_MAXHOST> host{};
  std::array<char, NI_MAXSERV> port{};
  if (getsockname(socket.get(), address, &size) != 0 ||
      getnameinfo(address, size, host.data(), host.size(), port.data(), port.size(),
                  NI_NUMERICHOST | NI_NUMERICSERV) != 0) {
    throw Error("cannot tell the server's address");
  }
  return storage.ss_family == AF_INET6 ? fmt::format("http://[{}]:{}/", host.data(), port.data())
                                       : fmt::format("http://{}:{}/", host.data(), port.data());
}

}  // namespace

Listener listen_on(const std::string& address, uint16_t port) {
  const std::string name = fmt::format("{}:{}", address, port);
  const addrinfo hints{.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (getaddrinfo(address == "localhost" ? "127.0.0.1" : address.c_str(),
                  std::to_string(port).c_str(), &hints, &found) != 0) {
    throw FileError(address,
                    "is not an IP address; --bind takes one such as 127.0.0.1, 0.0.0.0 or ::1");
  }
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> owner(found, freeaddrinfo);
  Descriptor socket(::socket(found->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
  // Lets a restarted server have its port at once; a live one still keeps it.
  const int yes = 1;
  if (!socket || setsockopt(socket.get(), SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) != 0 ||
      bind(socket.get(), found->ai_addr, found->ai_addrlen) != 0 ||
      listen(socket.get(), SOMAXCONN) != 0) {
    throw FileError(name, errno == EADDRINUSE
                              ? "the port is in use; choose another with --port, or 0 for any"
                              : "cannot listen: " + system_cause());
  }
  std::string url = url_of(socket);
  return {std::move(socket), std::move(url)};
}

}  // namespace ptm
