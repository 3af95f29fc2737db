#pragma once

#include "lib/transport/source.h"

namespace ptm {

/// Worth another attempt.
class PassingError : public Error {
 public:
  using Error::Error;
};

/// Makes one request at a time, and keeps its connection open between them.
class HttpConnection {
 public:
  /// For the host of this URL.
  explicit HttpConnection(const std::string& url);

  /// From a host without ranges, the reply is the whole file.
  Reply get(const std::string& url, const Request& request, const std::stop_token& stop);

 private:
  std::shared_ptr<void> curl_;
};

}  // namespace ptm
