#include "lib/serve/web_files.h"

#include "lib/base/files.h"

namespace ptm {

std::optional<fs::path> web_folder() {
  const fs::path tools = fs::read_symlink("/proc/self/exe").parent_path();
  for (const fs::path& folder : {tools / "share/ptm/web", tools / PTM_WEB_FOLDER}) {
    if (is_file(folder / kViewerFiles.front())) return folder.lexically_normal();
  }
  return std::nullopt;
}

}  // namespace ptm
