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

std::string zip_of(const std::map<std::string, std::string>& files) {
  ByteWriter out;
  ByteWriter list;
  for (const auto& [name, content] : files) {
    uint32_t crc = UINT32_MAX;
    for (const uint8_t byte : as_bytes(content)) {
      crc ^= byte;
      for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1) ^ ((crc & 1) != 0 ? 0xEDB88320 : 0);
    }
    const auto size = static_cast<uint32_t>(content.size());
    ByteWriter common;
    common.put(std::array<uint16_t, 5>{20});
    common.put(std::array{~crc, size, size, static_cast<uint32_t>(name.size())});
    const Bytes fields = common.take();
    list.append(as_bytes("PK\1\2"));
    list.put(uint16_t{20});
    list.append(fields);
    list.put(std::array<uint16_t, 5>{});
    list.put(static_cast<uint32_t>(out.bytes().size()));
    list.append(as_bytes(name));
    out.append(as_bytes("PK\3\4"));
    out.append(fields);
    out.append(as_bytes(name + content));
  }
  const std::array place = {static_cast<uint32_t>(list.bytes().size()),
                            static_cast<uint32_t>(out.bytes().size())};
  const auto count = static_cast<uint16_t>(files.size());
  out.append(list.take());
  out.append(as_bytes("PK\5\6"));
  out.put(std::array<uint16_t, 4>{0, 0, count, count});
  out.put(place);
  out.put(uint16_t{0});
  return std::string(as_text(out.take()));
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
