#include "tests/support/unsteady_server.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/socket.h>

namespace ptm::test {
namespace {

std::string response(int status, const std::string& headers, const std::string& body = "") {
  return fmt::format("HTTP/1.1 {} -\r\nConnection: close\r\nContent-Length: {}\r\n{}\r\n{}", status,
                     body.size(), headers, body);
}

std::string text_between(const std::string& text, const std::string& before, char after) {
  const size_t found = text.find(before);
  if (found == std::string::npos) return "";
  const size_t begin = found + before.size();
  return text.substr(begin, text.find(after, begin) - begin);
}

}  // namespace

UnsteadyServer::UnsteadyServer(fs::path folder, Plan plan)
    : folder_(std::move(folder)),
      plan_(std::move(plan)),
      listener_(listen_on("127.0.0.1", 0)),
      thread_([this] { serve(); }) {}

UnsteadyServer::~UnsteadyServer() { shutdown(listener_.socket.get(), SHUT_RDWR); }

void UnsteadyServer::serve() {
  fcntl(listener_.socket.get(), F_SETFL, 0);
  while (const Descriptor client{accept4(listener_.socket.get(), nullptr, nullptr, SOCK_CLOEXEC)}) {
    std::string request;
    for (char byte = 0; !request.ends_with("\r\n\r\n") && recv(client.get(), &byte, 1, 0) == 1;)
      request += byte;
    const std::string reply = request.ends_with("\r\n\r\n") ? answer(request) : "";
    send(client.get(), reply.data(), reply.size(), MSG_NOSIGNAL);
  }
}

std::string UnsteadyServer::answer(const std::string& request) {
  const fs::path path = text_between(request, "GET /", ' ');
  const std::string file = path.filename();
  const std::string range = text_between(request, "Range: bytes=", '\r');
  const Fault fault = path.has_parent_path() ? Fault::none : plan_(file, asked_[file + range]++);
  if (fault == Fault::drop) return "";
  if (fault == Fault::unavailable) return response(503, "");
  if (fault == Fault::redirect) return response(302, "Location: /moved/" + file + "\r\n");
  if (!fs::exists(folder_ / file)) return response(404, "");

  std::string body = read_text(folder_ / file);
  if (fault == Fault::long_body_with_odd_status) return response(203, "", body + body);
  std::string headers;
  if (!range.empty() && fault != Fault::ignore_range) {
    const size_t first = std::stoul(range);
    const size_t last = std::min(std::stoul(range.substr(range.find('-') + 1)), body.size() - 1);
    headers = fmt::format("Content-Range: bytes {}-{}/{}\r\n", first, last, body.size());
    body = body.substr(first, last + 1 - first);
  }
  if (fault == Fault::flipped_bit) body.back() ^= 1;
  std::string reply = response(headers.empty() ? 200 : 206, headers, body);
  if (fault == Fault::short_body) reply.pop_back();
  return reply;
}

}  // namespace ptm::test
