#pragma once

#include "lib/serve/folder.h"
#include "lib/serve/site.h"

namespace ptm {

/// A folder's files, with ranges and conditions.
class FolderSite : public http::Site {
 public:
  explicit FolderSite(const fs::path& folder) : folder_(folder) {}

  http::Response respond(const http::Request& request) override;

 private:
  ServedFolder folder_;
};

}  // namespace ptm
