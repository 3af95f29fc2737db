#pragma once
// The page that shows a folder. web/src/page has its script and its style.

#include <vector>

#include "lib/serve/folder.h"

namespace ptm {

inline constexpr const char* kPageName = "index.html";

/// What the page shows, relative to the folder and in order: models, textures and the roots of
/// scenes, as far as they would be served.
std::vector<fs::path> assets_in(const ServedFolder& folder);

/// One asset fills the window, and more make a gallery.
std::string page_for(const ServedFolder& folder, std::span<const fs::path> assets);

/// Whether page_for() made it, and nobody has changed it since.
bool is_our_page(std::string_view page);

}  // namespace ptm
