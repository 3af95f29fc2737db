#pragma once

#include "lib/import/import.h"
#include "lib/solid/documents.h"
#include "lib/solid/materials.h"

namespace ptm {

inline constexpr Flattening kOfRelease1{.keeps_extensions = false, .as_release_1 = true};

/// Imports a source as it was when an output was made of it, and remembers what that left out.
class SourceReader {
 public:
  /// Only a scene may have several files.
  SourceReader(std::vector<fs::path> paths, ImportOptions options, Log& log)
      : paths_(std::move(paths)), options_(std::move(options)), log_(&log) {
    options_.strict = false;
  }

  [[nodiscard]] const LeftOut& left_out() const { return left_out_; }

  // `decoded` says which materials were made solid.
  Model model(std::span<const Material> decoded) {
    return with_solids(import_model(paths_[0], options_, *log_), decoded);
  }
  Scene scene(const Flattening& flattening, std::span<const Material> decoded) {
    options_.flattening = flattening;
    return with_solids(import_joined(paths_, options_, *log_), decoded);
  }

  void leave_textures_on_disk() { options_.leaves_textures_on_disk = true; }

  /// Returns `compare(scene)`, for a format that does not tell which release wrote it.
  template <class Compare>
  auto of_any_release(Flattening flattening, const Compare& compare) {
    Scene present = scene(flattening, {});
    try {
      return compare(std::move(present));
    } catch (const Error&) {
      static Log warned_already;
      log_ = &warned_already;
      flattening.as_release_1 = true;
      return compare(scene(flattening, {}));
    }
  }

 private:
  template <class Source>
  Source with_solids(Source source, std::span<const Material> decoded) {
    left_out_ = source.left_out;
    solid::assign_as_in(decoded, source);
    return source;
  }

  std::vector<fs::path> paths_;
  ImportOptions options_;
  Log* log_;
  LeftOut left_out_;
};

}  // namespace ptm
