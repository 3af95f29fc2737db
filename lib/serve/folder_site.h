#pragma once

#include "lib/serve/folder.h"
#include "lib/serve/site.h"

namespace ptm {

/// A folder's files, with ranges and conditions. Where it has no page of its own, it gets ours.
class FolderSite : public http::Site {
 public:
  explicit FolderSite(const fs::path& folder);

  http::Response respond(const http::Request& request) override;

 private:
  [[nodiscard]] http::Response page_response() const;
  [[nodiscard]] std::optional<http::Response> viewer_response(const http::Request& request) const;

  ServedFolder folder_;
  std::optional<ServedFolder> web_;
};

}  // namespace ptm
