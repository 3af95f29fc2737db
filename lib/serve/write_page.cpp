#include "lib/serve/write_page.h"

#include "lib/base/files.h"
#include "lib/serve/page.h"
#include "lib/serve/web_files.h"

namespace ptm {

WrittenPage write_page(const fs::path& folder) {
  const ServedFolder served(folder);
  const fs::path page = folder / kPageName;
  if (fs::exists(fs::symlink_status(page)) &&
      !(is_file(page) && is_our_page(as_text(read_file(page)))))
    throw FileError(page,
                    "is not as ptm-page wrote it, so it stays; move it away to get a new one");
  WrittenPage written{about(folder, [&] { return assets_in(served); })};
  if (written.assets.empty())
    throw FileError(folder, "has no model, texture or scene; ptm-pack and ptm-build make those");
  const std::optional<fs::path> web = web_folder();
  if (!web) throw Error(std::string(kNoWebFiles));

  const auto write = [&](const fs::path& file, ByteSpan bytes) {
    // What has not changed keeps its time, for those who copy only what is newer.
    if (!is_file(file) || content_hash(file) != content_hash(bytes)) write_file(file, bytes);
    written.files.push_back(file);
  };
  for (const std::string_view name : kViewerFiles) write(folder / name, read_file(*web / name));
  write(page, as_bytes(page_for(served, written.assets)));
  return written;
}

}  // namespace ptm
