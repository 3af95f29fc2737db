#pragma once

#include <microhttpd.h>

#include "lib/serve/folder.h"
#include "lib/serve/server.h"
#include "lib/serve/throttle.h"

namespace ptm {

/// Answers requests for a folder's files, from any thread.
class FileResponder {
 public:
  FileResponder(const fs::path& folder, const ServerOptions& options, Log& log);

  MHD_Result respond(MHD_Connection* connection, std::string_view method, std::string_view path);
  Throttle& throttle() { return throttle_; }

 private:
  struct Response;

  Response response_for(MHD_Connection* connection, std::string_view method, std::string_view path);
  Response file_response(MHD_Connection* connection, bool is_get, ServedFile file);
  MHD_Response* body_of(Descriptor file, uint64_t begin, uint64_t size);

  ServedFolder folder_;
  bool cors_;
  Throttle throttle_;
  Log& log_;
};

}  // namespace ptm
