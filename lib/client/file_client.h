#pragma once

#include <set>

#include "formats/model/file_decoder.h"
#include "lib/client/model_detail.h"
#include "lib/client/packed_texture.h"
#include "lib/client/prefix_download.h"

namespace ptm {

/// What has changed since the last step.
struct FileUpdate {
  /// With a model's first whole picture only. It has a manifest, whatever its version.
  std::optional<model::Description> description;
  /// Likewise for a file that is a texture.
  std::optional<ImageShape> shape;
  std::map<uint32_t, std::shared_ptr<const gltf::Accessor>> accessors;
  gltf::Views views;
  std::vector<TextureJob> jobs;
};

/// Streams a model or a texture where memory is scarce: only as far as its size on screen needs,
/// and with its textures kept packed. ModelClient is the one that shows each byte at once.
class FileClient {
 public:
  explicit FileClient(std::string file) : download_(std::move(file)) {}

  RequestQueue& requests() { return download_.requests(); }

  /// How many pixels a unit of its length spans where that is most. Infinity asks for everything,
  /// and until it is told, it stops at the size of a thumbnail.
  void look(double pixels_per_unit) { pixels_per_unit_ = pixels_per_unit; }
  /// For a texture that is drawn though the default scene and variant do not have it.
  void use(uint32_t texture) { used_.insert(texture); }
  /// For textures on the GPU. `longest_side` is in texels.
  void set_limits(uint64_t memory, uint32_t longest_side);

  /// Decodes what has come, and asks for more. Throws if the file is damaged.
  FileUpdate step();

  /// Whether nothing more is wanted, and all that has come has been given out.
  [[nodiscard]] bool is_settled() const { return is_settled_; }
  [[nodiscard]] bool is_cut() const { return download_.is_cut(); }
  /// Whether every accessor and view that is not part of a mesh has been given out.
  [[nodiscard]] bool has_blocks() const { return has_blocks_; }
  /// How much of what it wants has come, from 0 to 1.
  [[nodiscard]] double progress() const;
  /// What its textures would take without a limit.
  [[nodiscard]] uint64_t memory_wanted() const { return memory_wanted_; }

 private:
  void feed();
  void refine_model(model::Decoder& model, bool is_last, FileUpdate& update);
  [[nodiscard]] double pixels_per_unit() const;
  [[nodiscard]] bool wants(uint32_t texture) const;
  void choose_levels();
  /// About how many more bytes of the file are wanted; 0 only if none are.
  [[nodiscard]] uint64_t lack();

  PrefixDownload download_;
  std::optional<FileDecoder> decoder_{std::in_place};  ///< It goes once the file has ended.
  std::vector<PackedTexture> textures_;
  std::optional<ModelDetail> detail_;  ///< From the first picture on.
  double size_ = 1;                    ///< Of the model.

  std::optional<double> pixels_per_unit_;
  double most_pixels_per_unit_ = 0;  ///< Textures that have grown for it stay while there is room.
  std::set<uint32_t> used_;
  uint64_t memory_ = UINT64_MAX;
  uint32_t longest_side_ = kMaxImageSide;

  std::map<uint32_t, uint32_t> levels_;  ///< Of the textures that are wanted and have a header.
  uint64_t memory_wanted_ = 0;
  uint64_t lack_ = 0;
  bool is_settled_ = false;
  bool has_blocks_ = false;
  bool has_picture_ = false;

  // What has been given out.
  uint64_t revision_ = 0;
  size_t blocks_ = 0;
  uint32_t triangles_ = 0;
  std::map<uint32_t, uint64_t> accessor_hashes_;
  std::set<uint32_t> views_;
};

}  // namespace ptm
