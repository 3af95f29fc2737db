#include "lib/serve/folder_site.h"

#include <fmt/core.h>

#include "lib/serve/http.h"
#include "lib/serve/page.h"
#include "lib/serve/web_files.h"

namespace ptm {
namespace {

using http::Status;

http::Response file_response(const http::Request& request, std::string_view name, ServedFile file) {
  using enum http::RangeAnswer::Kind;
  const std::string_view condition = request.header("If-Range");
  const bool unchanged = http::names_tag(request.header("If-None-Match"), file.tag);
  const bool heeds_range =
      request.wants_body && !unchanged && (condition.empty() || condition == file.tag);
  const auto [kind, range] =
      http::answer_range(heeds_range ? request.header("Range") : "", file.size);
  if (kind == unsatisfiable) {
    http::Response refusal = http::text_response(Status::range_not_satisfiable,
                                                 "The range is past the end of the file.");
    refusal.headers["Content-Range"] = fmt::format("bytes */{}", file.size);
    return refusal;
  }
  // The library sends no body with a 304 or for HEAD, but states its length.
  const Status found = kind == part ? Status::partial_content : Status::ok;
  http::Response response{
      unchanged ? Status::not_modified : found,
      http::FilePart{std::move(file.descriptor), range},
      {{"Accept-Ranges", "bytes"},
       {"ETag", file.tag},
       {"Cache-Control", file.immutable ? "public, max-age=31536000, immutable" : "no-cache"}}};
  if (kind == part) {
    response.headers["Content-Range"] =
        fmt::format("bytes {}-{}/{}", range.begin, range.end - 1, file.size);
  }
  if (!unchanged) response.headers["Content-Type"] = http::content_type(name);
  return response;
}

}  // namespace

FolderSite::FolderSite(const fs::path& folder) : folder_(folder) {
  if (const std::optional<fs::path> web = web_folder()) web_.emplace(*web);
}

http::Response FolderSite::page_response() const {
  if (!web_) {
    return http::text_response(
        Status::ok, fmt::format("This is ptm-serve. It has no page, since {}.", kNoWebFiles));
  }
  return {Status::ok,
          to_bytes(as_bytes(page_for(folder_, assets_in(folder_)))),
          {{"Content-Type", std::string(http::content_type(kPageName))},
           {"Cache-Control", "no-cache"}}};
}

std::optional<http::Response> FolderSite::viewer_response(const http::Request& request) const {
  const std::string name(request.path.substr(request.path.starts_with('/') ? 1 : 0));
  if (!web_ || std::ranges::count(kViewerFiles, name) == 0) return std::nullopt;
  std::optional<ServedFile> packed;
  if (http::accepts_gzip(request.header("Accept-Encoding"))) packed = web_->open(name + ".gz");
  const bool is_packed = packed.has_value();
  std::optional<ServedFile> file = is_packed ? std::move(packed) : web_->open(name);
  if (!file) return std::nullopt;
  http::Response response = file_response(request, name, *std::move(file));
  response.headers["Vary"] = "Accept-Encoding";
  if (is_packed && response.status != Status::range_not_satisfiable)
    response.headers["Content-Encoding"] = "gzip";
  return response;
}

http::Response FolderSite::respond(const http::Request& request) {
  const std::string name =
      std::string(request.path) + (request.path.ends_with('/') ? kPageName : "");
  if (std::optional<ServedFile> file = folder_.open(name))
    return file_response(request, name, *std::move(file));
  if (request.path == "/") return page_response();
  if (std::optional<http::Response> response = viewer_response(request))
    return *std::move(response);
  return http::text_response(Status::not_found, "There is no such file.");
}

}  // namespace ptm
