#pragma once
// The browser's files, which are built or installed with the tools.

#include <array>
#include <optional>

#include "lib/base/error.h"

namespace ptm {

/// Those that a page of ours needs beside it.
inline constexpr std::array<std::string_view, 9> kViewerFiles = {
    "ptm-viewer.js", "ptm-worker.js", "ptm.wasm",     "ptm-scene.wasm", "ptm-lossless.wasm",
    "ptm-rare.wasm", "ptm-page.js",   "ptm-page.css", "ptm-notices.txt"};

inline constexpr std::string_view kNoWebFiles =
    "this ptm was built without the browser's files; `./run build` makes them";

/// None if the build left them out.
std::optional<fs::path> web_folder();

}  // namespace ptm
