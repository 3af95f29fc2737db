#pragma once

#include <arpa/inet.h>
#include <sys/socket.h>

#include <array>
#include <string>

#include "lib/base/descriptor.h"
#include "lib/base/error.h"

namespace ptm::test {

struct HttpResponse {
  int status = 0;
  std::string head;
  std::string body;

  [[nodiscard]] std::string header(const std::string& name) const {
    const size_t at = head.find("\r\n" + name + ": ");
    if (at == std::string::npos) return "";
    const size_t begin = at + name.size() + 4;
    return head.substr(begin, head.find('\r', begin) - begin);
  }
};

/// One connection to a server on loopback, which sends requests exactly as they are given.
class HttpConnection {
 public:
  explicit HttpConnection(const std::string& url) : socket_(socket(AF_INET, SOCK_STREAM, 0)) {
    const sockaddr_in address{
        AF_INET,
        htons(static_cast<uint16_t>(std::stoi(url.substr(url.rfind(':') + 1)))),
        {htonl(INADDR_LOOPBACK)}};
    if (connect(socket_.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0)
      throw Error("cannot connect");
  }

  /// `headers` has each with its line end.
  HttpResponse ask(const std::string& method_and_path, const std::string& headers = "") {
    const std::string request =
        method_and_path + " HTTP/1.1\r\nHost: localhost\r\n" + headers + "\r\n";
    send(socket_.get(), request.data(), request.size(), MSG_NOSIGNAL);
    HttpResponse response;
    while (!response.head.ends_with("\r\n\r\n")) response.head += next();
    response.status = std::stoi(response.head.substr(9));
    const bool has_body =
        !method_and_path.starts_with("HEAD") && response.status != 304 && response.status != 204;
    while (has_body && response.body.size() < std::stoul(response.header("Content-Length")))
      response.body += next();
    return response;
  }

 private:
  char next() {
    char byte = 0;
    if (recv(socket_.get(), &byte, 1, 0) != 1) throw Error("the server closed the connection");
    return byte;
  }

  Descriptor socket_;
};

}  // namespace ptm::test
