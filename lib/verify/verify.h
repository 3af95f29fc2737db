#pragma once

#include "lib/asset/camera_path.h"
#include "lib/batch/selection.h"
#include "lib/import/import.h"
#include "lib/verify/culling.h"

namespace ptm {

struct VerifyOptions {
  ImportOptions import;
  CameraPath path;  ///< Viewpoints to check a scene's PVS from, in place of its own.
  uint32_t random_views = 200;
  Selection selection;  ///< Within folders, by the names of the sources.
  std::optional<uint64_t> max_memory;
};

struct TextureVerdict {
  std::string name;
  std::optional<double> psnr;  ///< Empty if it is lossless.
  // What that is taken over.
  double texel_share = 1;
  std::string channels;  ///< The source's, such as "gb"; or empty, for all.

  /// "lossless", or such as "lossy, 44.02 dB over all texels".
  [[nodiscard]] std::string quality() const;
};

struct Verdict {
  fs::path encoded;
  std::optional<fs::path> source;
  std::vector<fs::path> joined;  ///< Further sources of a scene.
  std::string error;             ///< Empty if all is well. Names its file.
  std::string summary;           ///< What was found to hold.
  std::vector<TextureVerdict> textures;
  std::optional<LeftOut> left_out;  ///< Of a model or scene that was compared with its source.
  std::optional<bool> exact;        ///< A model gives back every texel and attribute bit for bit.
  bool has_many_textures = false;   ///< Or may have: it is not itself one.
  /// For a scene with its source: at the given viewpoints, and at random ones.
  std::vector<CullingError> culling;
};

/// Checks that all of an output, or of a folder of them, is whole and decodes. With a source, also
/// that it gives the source back.
std::vector<Verdict> verify(const std::optional<fs::path>& source, const fs::path& encoded,
                            const VerifyOptions& options, Log& log);

/// For a scene that was joined from those files, and from all in those folders.
Verdict verify_joined(std::span<const fs::path> sources, const fs::path& encoded,
                      const VerifyOptions& options, Log& log);

}  // namespace ptm
