#include "tests/support/files.h"

#include <cstdlib>

namespace ptm::test {

TempFolder::TempFolder() {
  std::string name = fs::temp_directory_path() / "ptm test XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw FileError(name, system_cause());
  path_ = name;
}

TempFolder::~TempFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

fs::path TempFolder::write(const fs::path& name, ByteSpan bytes) const {
  write_file(path_ / name, bytes);
  return path_ / name;
}

fs::path TempFolder::write(const fs::path& name, std::string_view text) const {
  return write(name, as_bytes(text));
}

fs::path source_folder() { return PTM_SOURCE_DIR; }

std::string read_text(const fs::path& path) { return std::string(as_text(read_file(path))); }

std::map<std::string, Bytes> contents_of(const fs::path& folder) {
  std::map<std::string, Bytes> files;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
    if (entry.is_regular_file()) files[entry.path().lexically_relative(folder)] = read_file(entry);
  }
  return files;
}

std::string failure_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const std::exception& error) {
    return error.what();
  }
  return "";
}

fs::path test_data() {
  const char* folder = std::getenv("PTM_TEST_DATA");
  return folder == nullptr ? "" : folder;
}

}  // namespace ptm::test
