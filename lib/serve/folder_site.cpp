#include "lib/serve/folder_site.h"

#include <fmt/core.h>

#include "lib/serve/http.h"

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

http::Response FolderSite::respond(const http::Request& request) {
  const std::string name =
      std::string(request.path) + (request.path.ends_with('/') ? "index.html" : "");
  if (std::optional<ServedFile> file = folder_.open(name))
    return file_response(request, name, *std::move(file));
  if (request.path != "/") return http::text_response(Status::not_found, "There is no such file.");
  return http::text_response(Status::ok,
                             "This is ptm-serve. Give ptm-view the address of a scene.json here.");
}

}  // namespace ptm
