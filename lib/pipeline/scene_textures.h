#pragma once

#include "formats/common/image.h"
#include "lib/asset/scene.h"
#include "lib/base/log.h"

namespace ptm {

struct CodedTexture {
  ImageShape shape;
  Bytes file;
  std::string_view ending;
  Bytes preview;  ///< The start of the file, if the first frame needs the texture.
};

std::vector<CodedTexture> encode_textures(const Scene& scene, Log& log);

}  // namespace ptm
