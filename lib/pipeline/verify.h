#pragma once

#include "lib/import/import.h"

namespace ptm {

struct TextureVerdict {
  std::string name;
  std::optional<double> psnr;  ///< Empty if it is lossless.

  /// "lossless", or such as "lossy, 44.02 dB".
  [[nodiscard]] std::string quality() const;
};

struct Verdict {
  fs::path encoded;
  std::optional<fs::path> source;
  std::string error;    ///< Empty if all is well. Names its file.
  std::string summary;  ///< What was found to hold.
  std::vector<TextureVerdict> textures;
  bool has_many_textures = false;  ///< Or may have: it is not itself one.
};

/// Checks that all of an output, or of a folder of them, is whole and decodes. With a source, also
/// that it gives the source back.
std::vector<Verdict> verify(const std::optional<fs::path>& source, const fs::path& encoded,
                            const ImportOptions& options, Log& log);

}  // namespace ptm
