#include "lib/image/hdr.h"

#include <fmt/core.h>

#include <memory>

#include "lib/base/files.h"

#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_STATIC
#define STBI_ONLY_HDR
#define STBI_NO_STDIO
#define STBI_MAX_DIMENSIONS 16384
#include <stb/stb_image.h>

namespace ptm {
namespace {

/// stb_image would go on with zeros after the end of a cut file, in some versions for ever.
int read_more(void* rest, char* to, int size) {
  ByteSpan& bytes = *static_cast<ByteSpan*>(rest);
  if (bytes.empty()) throw_truncated("the picture ends early");
  const ByteSpan part = bytes.first(std::min(bytes.size(), static_cast<size_t>(size)));
  copy_bytes(part, to);
  bytes = bytes.subspan(part.size());
  return static_cast<int>(part.size());
}

}  // namespace

HdrImage read_hdr(const fs::path& path) {
  const Bytes file = read_file(path);
  return about(path, [&] {
    if (!as_text(file).starts_with("#?")) throw Error("is not a Radiance .hdr file");
    ByteSpan rest = file;
    const stbi_io_callbacks source{read_more, [](void*, int) {}, [](void*) { return 0; }};
    glm::ivec2 size(0);
    const std::unique_ptr<float, decltype(&stbi_image_free)> samples(
        stbi_loadf_from_callbacks(&source, &rest, &size.x, &size.y, nullptr, 3), stbi_image_free);
    if (size.x > STBI_MAX_DIMENSIONS || size.y > STBI_MAX_DIMENSIONS)
      throw Error(fmt::format("is past the limit of {} pixels a side", STBI_MAX_DIMENSIONS));
    if (!samples)
      throw Error(fmt::format("is not an .hdr file that can be read: {}", stbi_failure_reason()));
    if (size.x <= 0 || size.y <= 0) throw Error("has no pixels");
    const auto* first = reinterpret_cast<const glm::vec3*>(samples.get());
    return HdrImage{size, {first, first + (ptrdiff_t{size.x} * size.y)}};
  });
}

}  // namespace ptm
