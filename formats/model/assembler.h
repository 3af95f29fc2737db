#pragma once

#include "formats/model/description.h"
#include "formats/model/manifest.h"

namespace ptm::model {

/// Puts a model of either version together as a glTF document, as far as its streams have come.
class Assembler {
 public:
  explicit Assembler(const Description& description);

  /// The next bytes of the data stream, however many.
  void feed(ByteSpan bytes);
  /// Grows whenever those have changed something.
  [[nodiscard]] size_t blocks_here() const { return blocks_ + (has_finish() ? 1 : 0); }

  [[nodiscard]] const std::shared_ptr<const Manifest>& manifest() const { return manifest_; }
  [[nodiscard]] const gltf::Views& views() const { return views_; }
  /// They have passed check_data(). A part without triangles has none yet.
  [[nodiscard]] gltf::Accessors accessors(const pmesh::Surface& surface,
                                          bool with_finish = true) const;
  [[nodiscard]] gltf::Document document(const pmesh::Surface& surface) const;

 private:
  [[nodiscard]] bool has_finish() const {
    return blocks_ == manifest_->block_sizes.size() && !pending_.empty() &&
           pending_.size() == manifest_->finish_size;
  }

  std::shared_ptr<const Manifest> manifest_;
  pmesh::Layout layout_;
  pmesh::Counts whole_;
  gltf::Accessors accessors_;
  gltf::Views views_;
  Bytes pending_;
  size_t blocks_ = 0;
};

}  // namespace ptm::model
