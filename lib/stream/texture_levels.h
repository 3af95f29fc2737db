#pragma once

#include <memory>

#include "formats/ptm/header.h"

namespace ptm {

/// What a client has of one texture. As in the paper, levels count from the smallest here.
/// Cheap to copy, so a copy can grow on another thread.
class TextureLevels {
 public:
  /// With no levels, and none to come.
  TextureLevels() = default;
  /// From the start of the file: its header and one level or more.
  explicit TextureLevels(ByteSpan prefix);

  [[nodiscard]] size_t count() const { return images_.size(); }
  [[nodiscard]] size_t total() const { return header_ ? header_->levels.size() : 0; }
  [[nodiscard]] const std::vector<std::shared_ptr<const Image>>& images() const { return images_; }

  /// The paper's S(L): the bytes that OpenGL needs for the first `levels`.
  [[nodiscard]] uint64_t resident_size(size_t levels) const;
  /// The bytes that the first `levels` take here.
  [[nodiscard]] uint64_t held_size(size_t levels) const;

  /// Of the file, for the next level.
  [[nodiscard]] ByteRange next_range() const;
  void add_next(ByteSpan bytes);
  void drop_finest() { images_.pop_back(); }

 private:
  [[nodiscard]] uint32_t mip_level(size_t index) const {
    return static_cast<uint32_t>(total() - 1 - index);
  }
  [[nodiscard]] uint64_t pixels(size_t levels) const;

  std::shared_ptr<const lossless::Header> header_;
  std::vector<std::shared_ptr<const Image>> images_;
};

}  // namespace ptm
