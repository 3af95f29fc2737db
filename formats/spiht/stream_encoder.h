#pragma once

#include <memory>

#include "formats/spiht/header.h"

namespace ptm::spiht {

/// Codes an image's stream, no further than it is asked to.
class StreamEncoder {
 public:
  StreamEncoder(const Image& image, bool raw_bits);
  StreamEncoder(const StreamEncoder&) = delete;
  StreamEncoder& operator=(const StreamEncoder&) = delete;
  ~StreamEncoder();

  [[nodiscard]] const Coding& coding() const;

  /// Its first `length` bytes, or all if there are fewer.
  Bytes stream(size_t length);

  /// About the shortest length, up to `limit`, at which a level's mean squared error is at most
  /// `error`, going by the coefficients. Samples count from 0 to 1.
  size_t length_for(uint32_t level, double error, size_t limit);

  /// The reverse, for level 0 and a length that has been coded.
  [[nodiscard]] double error_at(size_t length) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace ptm::spiht
