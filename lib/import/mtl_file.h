#pragma once

#include "lib/import/classic_material.h"

namespace ptm {

struct MtlEntry {
  ClassicSurface surface;
  std::vector<ClassicImage> images;
  LeftOut left_out;  ///< If it is used.
  bool has_inverted_tr = false;
};

/// By their names.
std::map<std::string, MtlEntry> read_mtl(ByteSpan file, const Flattening& flattening);

}  // namespace ptm
