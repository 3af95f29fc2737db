#include "lib/serve/page.h"

#include <fmt/core.h>

#include <algorithm>

#include "formats/common/hash.h"
#include "formats/scene/root.h"
#include "lib/base/endings.h"
#include "lib/base/files.h"
#include "lib/base/text.h"

namespace ptm {
namespace {

constexpr std::string_view kPage = R"(<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="stylesheet" href="ptm-page.css">
{preload}<script type="module" src="ptm-viewer.js"></script>
<script type="module" src="ptm-page.js"></script>
<noscript>This page needs JavaScript to show anything in 3D.</noscript>
{gallery}<section id="detail"{hidden}>
<ptm-viewer{source} camera-controls autoplay stats></ptm-viewer>
<header>
{back}<h1 id="name">{title}</h1>
<select id="variants" aria-label="Variant" hidden></select>
<select id="clips" aria-label="Animation" hidden></select>
</header>
</section>
)";

bool has_scene(const fs::path& folder) {
  constexpr uint64_t kEnough = 64;
  const fs::path root = folder / scene::kRootName;
  try {
    return is_file(root) && scene::looks_like_root(read_range(root, {0, kEnough}));
  } catch (const FileError&) {
    return false;
  }
}

bool is_shown(const fs::path& file) {
  constexpr std::array kEndings = {kModelEnding, kMeshEnding, kPtmEnding, kSpihtEnding};
  return std::ranges::count(kEndings, ending_of(file)) > 0;
}

std::string html_of(const fs::path& name) { return xml_escaped(name.native()); }

std::string url_of(const fs::path& relative) {
  std::string url;
  for (const char c : relative.native()) {
    const auto code = static_cast<unsigned char>(c);
    const bool is_plain = (code < 128 && std::isalnum(code) != 0) ||
                          std::string_view("/-._~").find(c) != std::string_view::npos;
    url += is_plain ? std::string(1, c) : fmt::format("%{:02X}", code);
  }
  return url;
}

bool is_root(const fs::path& asset) { return asset.filename() == scene::kRootName; }

/// That of what it was made from.
fs::path label_of(const fs::path& asset, const ServedFolder& folder) {
  if (!is_root(asset)) return fs::path(asset).replace_extension();
  fs::path own = asset.has_parent_path() ? asset.parent_path() : folder.root().filename();
  return own.extension() == kSceneEnding ? own.replace_extension() : own;
}

std::string source_of(const fs::path& asset, const ServedFolder& folder) {
  return fmt::format(R"( src="{}" alt="{}")", url_of(asset), html_of(label_of(asset, folder)));
}

/// So that the decoder comes while the viewer's script does.
std::string preload_for(const fs::path& asset) {
  return fmt::format("<link rel=\"preload\" href=\"{}\" as=\"fetch\" crossorigin>\n",
                     is_root(asset) ? "ptm-scene.wasm" : "ptm.wasm");
}

std::string gallery_of(const ServedFolder& folder, std::span<const fs::path> assets) {
  std::string cards;
  for (const fs::path& asset : assets) {
    cards += fmt::format(
        "<a class=\"card\" href=\"#{}\"><ptm-viewer{}></ptm-viewer><span>{}</span></a>\n",
        url_of(asset), source_of(asset, folder), html_of(label_of(asset, folder)));
  }
  return fmt::format(
      "<main id=\"gallery\">\n<h1>{}</h1>\n<p>{}</p>\n<div class=\"cards\">\n{}</div>\n</main>\n",
      html_of(folder.root().filename()),
      assets.empty() ? "There is nothing here yet that ptm-pack or ptm-build has made."
                     : fmt::format("{} assets. Choose one to look closer.", assets.size()),
      cards);
}

std::string signature_of(std::string_view page) {
  return fmt::format("<!-- ptm-page wrote this, and replaces it only if it is unchanged: {} -->\n",
                     content_name(as_bytes(page)));
}

}  // namespace

std::vector<fs::path> assets_in(const ServedFolder& folder) {
  if (has_scene(folder.root())) return {scene::kRootName};
  std::vector<fs::path> assets;
  for (fs::recursive_directory_iterator entry(folder.root(),
                                              fs::directory_options::skip_permission_denied);
       entry != fs::recursive_directory_iterator(); ++entry) {
    const bool is_scene = has_scene(entry->path());
    if (is_scene || entry->path().filename().native().starts_with('.'))
      entry.disable_recursion_pending();
    const fs::path asset = (is_scene ? entry->path() / scene::kRootName : entry->path())
                               .lexically_relative(folder.root());
    if ((is_scene || is_shown(asset)) && folder.open(("/" / asset).native()))
      assets.push_back(asset);
  }
  std::ranges::sort(assets);
  return assets;
}

std::string page_for(const ServedFolder& folder, std::span<const fs::path> assets) {
  const bool is_one = assets.size() == 1;
  const std::string page = fmt::format(
      kPage,
      fmt::arg("title", html_of(is_one ? label_of(assets[0], folder) : folder.root().filename())),
      fmt::arg("preload", is_one ? preload_for(assets[0]) : ""),
      fmt::arg("gallery", is_one ? "" : gallery_of(folder, assets)),
      fmt::arg("hidden", is_one ? "" : " hidden"),
      fmt::arg("source", is_one ? source_of(assets[0], folder) : ""),
      fmt::arg("back", is_one ? "" : "<a href=\"#\">&larr; All</a>\n"));
  return page + signature_of(page);
}

bool is_our_page(std::string_view page) {
  const size_t size = page.size() - std::min(page.size(), signature_of("").size());
  return page.substr(size) == signature_of(page.substr(0, size));
}

}  // namespace ptm
