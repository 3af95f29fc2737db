#pragma once

#include <functional>

#include "lib/solid/samples.h"

namespace ptm::solid {

/// Turns a picture's samples into mixes, on all threads.
class Texturer {
 public:
  Texturer() = default;
  Texturer(const Texturer&) = delete;
  Texturer& operator=(const Texturer&) = delete;
  virtual ~Texturer() = default;

  /// Leaves the mix of a sample without a solid as it is.
  virtual void texture(const Picture& picture, std::span<const Material> materials) = 0;
  [[nodiscard]] virtual uint64_t bytes() const { return 0; }
};

/// Evaluates the pattern at every pixel.
class DirectTexturer : public Texturer {
 public:
  void texture(const Picture& picture, std::span<const Material> materials) override;
};

/// Neighbouring samples of one material.
struct Run {
  size_t material;
  const Sample* samples;
  uint8_t* mixes;
  size_t count;
};

inline constexpr size_t kLongestRun = 512;

/// A picture is worked on in bands of rows, each by one thread.
size_t band_count(const Picture& picture);
void for_each_run(const Picture& picture, size_t band,
                  const std::function<void(const Run&)>& visit);

}  // namespace ptm::solid
