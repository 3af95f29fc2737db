#include "lib/serve/folder.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include "formats/scene/root.h"

namespace ptm {

ServedFolder::ServedFolder(const fs::path& folder)
    : root_(about(folder, [&] { return fs::canonical(folder); })) {
  if (!fs::is_directory(root_)) throw FileError(folder, "is not a folder");
}

/// One part at a time, so that a link made meanwhile cannot lead out either. Refusing names that
/// start with a dot covers "..", files that are still being written, and the likes of ".git".
Descriptor ServedFolder::open_without_links(const fs::path& relative) const {
  // Not blocking, or opening a named pipe would.
  constexpr int kFlags = O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC | O_NOCTTY;
  Descriptor opened;
  for (const fs::path& part : relative) {
    if (part.native().starts_with('.')) return Descriptor();
    opened = Descriptor(opened ? openat(opened.get(), part.c_str(), kFlags)
                               : ::open((root_ / part).c_str(), kFlags));
    if (!opened) break;
  }
  return opened;
}

std::optional<ServedFile> ServedFolder::open(std::string_view url_path) const {
  const fs::path relative = fs::path(url_path).relative_path();
  Descriptor descriptor = open_without_links(relative);
  if (!descriptor && url_path.find("/.") == std::string_view::npos) {
    std::error_code missing;
    const fs::path target = fs::canonical(root_ / relative, missing);
    if (!missing) descriptor = open_without_links(target.lexically_relative(root_));
  }
  struct stat status{};
  if (!descriptor || fstat(descriptor.get(), &status) != 0 || !S_ISREG(status.st_mode))
    return std::nullopt;
  const std::string name = relative.filename();
  const bool immutable = scene::is_content_name(name);
  return ServedFile{std::move(descriptor), static_cast<uint64_t>(status.st_size),
                    immutable
                        ? fmt::format("\"{}\"", name)
                        : fmt::format("\"{:x}-{:x}-{:x}.{:x}\"", status.st_ino, status.st_size,
                                      status.st_mtim.tv_sec, status.st_mtim.tv_nsec),
                    immutable};
}

}  // namespace ptm
