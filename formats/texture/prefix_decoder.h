#pragma once

#include <memory>

#include "formats/ptm/header.h"
#include "formats/spiht/decode.h"

namespace ptm {

/// The best picture that a texture of either format gives so far, as its bytes come in any pieces.
/// Leaves their checking to the caller.
class PrefixDecoder {
 public:
  /// `stand_in` is RGBA, for as long as there is no picture.
  explicit PrefixDecoder(const std::array<uint8_t, 4>& stand_in);

  void feed(ByteSpan bytes);

  /// Grows whenever the picture changes.
  [[nodiscard]] uint64_t progress() const { return progress_; }
  /// At that mip level, or the nearest that there is.
  [[nodiscard]] Image image(uint32_t level) const;
  /// The finest level that the bytes so far have much to say about.
  [[nodiscard]] uint32_t useful_level() const;
  /// These two need a picture.
  [[nodiscard]] const ImageShape& shape() const {
    return lossy_ ? lossy_->coding.shape : lossless_->shape;
  }
  [[nodiscard]] uint32_t finest_level() const { return lossy_ ? useful_level() : level_; }
  [[nodiscard]] const std::array<uint8_t, 4>& stand_in() const { return stand_in_; }

 private:
  void open();
  void decode_levels();

  std::array<uint8_t, 4> stand_in_;
  Bytes pending_;
  uint64_t fed_ = 0;
  uint64_t progress_ = 0;
  Image image_;

  std::optional<lossless::Header> lossless_;
  uint32_t level_ = 0;  ///< That of `image_`, or one above the smallest.

  std::optional<spiht::Header> lossy_;
  std::unique_ptr<spiht::Decoder> decoder_;
};

}  // namespace ptm
