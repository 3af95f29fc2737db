#include "lib/import/archive.h"

#include <minizip/unzip.h>

#include <algorithm>

#include "formats/common/limits.h"
#include "lib/base/text.h"

namespace ptm {

struct ZipMember {
  std::string name;
  unz64_file_pos place{};
  bool is_read = false;
};

struct ZipMemory {
  ByteSpan file;
  uint64_t at = 0;
};

namespace {

zlib_filefunc64_def functions_for(ZipMemory& memory) {
  zlib_filefunc64_def functions{};
  functions.opaque = &memory;
  functions.zopen64_file = [](void* self, const void*, int) { return self; };
  functions.zread_file = [](void* self, void*, void* out, uLong size) {
    auto& [file, at] = *static_cast<ZipMemory*>(self);
    const ByteSpan rest = file.subspan(std::min<uint64_t>(at, file.size()));
    size = std::min<uLong>(size, rest.size());
    copy_bytes(rest.first(size), out);
    at += size;
    return size;
  };
  functions.ztell64_file = [](void* self, void*) -> ZPOS64_T {
    return static_cast<ZipMemory*>(self)->at;
  };
  functions.zseek64_file = [](void* self, void*, ZPOS64_T offset, int from) {
    auto& [file, at] = *static_cast<ZipMemory*>(self);
    if (from == ZLIB_FILEFUNC_SEEK_SET) at = 0;
    if (from == ZLIB_FILEFUNC_SEEK_END) at = file.size();
    at += offset;
    return 0L;
  };
  functions.zclose_file = functions.zerror_file = [](void*, void*) { return 0; };
  return functions;
}

std::string member_key(std::string_view name) {
  std::string key = folded(percent_decoded(name));
  std::ranges::replace(key, '\\', '/');
  return key.substr(key.starts_with('/') ? 1 : 0);
}

}  // namespace

struct Archive::State {
  ZipMemory memory;
  std::unique_ptr<void, decltype(&unzClose)> zip{nullptr, unzClose};
  std::map<std::string, ZipMember> members;
  uint64_t unpacked = 0;
};

bool is_zip(ByteSpan start) { return as_text(start).starts_with("PK\3\4"); }

Archive::Archive(ByteSpan file) : state_(std::make_unique<State>()) {
  state_->memory.file = file;
  zlib_filefunc64_def functions = functions_for(state_->memory);
  state_->zip.reset(unzOpen2_64("", &functions));
  list();
}

Archive::Archive(const fs::path& path) : state_(std::make_unique<State>()) {
  state_->zip.reset(unzOpen64(path.c_str()));
  list();
}

Archive::~Archive() = default;

void Archive::list() {
  void* zip = state_->zip.get();
  if (zip == nullptr) throw_truncated("the ZIP has no list of its files at its end");
  for (int status = unzGoToFirstFile(zip); status == UNZ_OK; status = unzGoToNextFile(zip)) {
    std::array<char, 1024> name{};
    unzGetCurrentFileInfo64(zip, nullptr, name.data(), name.size() - 1, nullptr, 0, nullptr, 0);
    ZipMember member{decode_text(as_bytes(name.data()))};
    unzGetFilePos64(zip, &member.place);
    if (!member.name.ends_with('/')) state_->members.try_emplace(member_key(member.name), member);
  }
}

std::optional<Bytes> Archive::read(std::string_view name) {
  constexpr uint32_t kMostUnpacked = UINT32_MAX;
  constexpr unsigned kStep = 1 << 16;
  const auto found = state_->members.find(member_key(name));
  if (found == state_->members.end()) return std::nullopt;
  ZipMember& member = found->second;
  member.is_read = true;
  void* zip = state_->zip.get();
  unz_file_info64 info{};
  unzGoToFilePos64(zip, &member.place);
  unzGetCurrentFileInfo64(zip, &info, nullptr, 0, nullptr, 0, nullptr, 0);
  if ((info.flag & 1) != 0 ||
      (info.compression_method != 0 && info.compression_method != Z_DEFLATED))
    throw_unsupported(in_quotes(member.name) +
                      " is encrypted, or packed otherwise than by deflate");
  within_limit(state_->unpacked += std::min<uint64_t>(info.uncompressed_size, uint64_t{1} << 32),
               kMostUnpacked, "bytes unpacked from a ZIP");
  Bytes bytes;
  int got = unzOpenCurrentFile(zip) == UNZ_OK ? 1 : -1;
  while (got > 0) {
    const size_t size = bytes.size();
    bytes.resize(size + kStep);
    got = unzReadCurrentFile(zip, &bytes[size], kStep);
    bytes.resize(size + static_cast<size_t>(std::max(got, 0)));
  }
  if (unzCloseCurrentFile(zip) != UNZ_OK || got < 0 || bytes.size() != info.uncompressed_size)
    throw_corrupt(in_quotes(member.name) + " does not unpack");
  return bytes;
}

std::vector<std::string> Archive::unread() const {
  std::vector<std::string> names;
  for (const auto& [key, member] : state_->members) {
    if (!member.is_read) names.push_back(member.name);
  }
  return names;
}

}  // namespace ptm
