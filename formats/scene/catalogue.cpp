#include "formats/scene/catalogue.h"

#include <utility>

#include "formats/common/limits.h"
#include "formats/scene/names.h"

namespace ptm::scene {

/// Like stands beside like, which compresses better.
void write_catalogue(ByteWriter& out, std::span<const TextureEntry> textures) {
  out.varint(textures.size());
  for (const TextureEntry& texture : textures) out.sized(as_bytes(texture.name));
  for (const TextureEntry& texture : textures) out.sized(as_bytes(texture.file));
  for (const TextureEntry& texture : textures) {
    write_shape(out, texture.shape);
    out.varint(texture.lossless ? 1 : 0);
    out.varint(texture.levels.empty() ? 0 : 1);
    out.put(texture.mean);
  }
  for (const TextureEntry& texture : textures) {
    for (uint64_t end = 0; const TextureLevel& level : texture.levels)
      out.varint(level.end - std::exchange(end, level.end));
  }
  for (const auto code : {&TextureLevel::gain_code, &TextureLevel::reach_code}) {
    for (const TextureEntry& texture : textures) {
      for (const TextureLevel& level : texture.levels) out.put(level.*code);
    }
  }
}

void check_level_size(uint64_t size, const ImageShape& shape) {
  expect(size <= (4 * shape.byte_size()) + UINT16_MAX, "a texture's level is too long");
}

std::vector<TextureEntry> read_catalogue(ByteReader& reader) {
  std::vector<TextureEntry> textures(within_limit(reader.count(), kMaxTextures, "textures"));
  for (TextureEntry& texture : textures) texture.name = as_text(reader.sized());
  for (TextureEntry& texture : textures) texture.file = checked_name(as_text(reader.sized()));
  for (TextureEntry& texture : textures) {
    texture.shape = read_shape(reader);
    texture.lossless = reader.varint_below(2) == 1;
    if (reader.varint_below(2) == 1) texture.levels.resize(texture.shape.level_count());
    texture.mean = reader.get<decltype(texture.mean)>();
  }
  for (TextureEntry& texture : textures) {
    for (uint64_t end = 0; TextureLevel & level : texture.levels) {
      const uint64_t more = reader.varint();
      check_level_size(more, texture.shape);
      level.end = end += more;
    }
  }
  for (const auto code : {&TextureLevel::gain_code, &TextureLevel::reach_code}) {
    for (TextureEntry& texture : textures) {
      for (TextureLevel& level : texture.levels) level.*code = reader.get<uint8_t>();
    }
  }
  return textures;
}

}  // namespace ptm::scene
