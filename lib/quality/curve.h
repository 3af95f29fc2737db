#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace ptm {

struct ErrorSample {
  uint64_t bytes;
  double error;
};

/// The error that is left after some bytes of a stream. Each byte removes no more than the one
/// before, so the best choice for one unit is also the best for all later ones.
class ErrorCurve {
 public:
  /// Of a stream that has no bytes.
  ErrorCurve() = default;
  /// The lower convex hull of the samples, which ascend in bytes. The last ends the stream.
  explicit ErrorCurve(std::span<const ErrorSample> samples);

  [[nodiscard]] double at(uint64_t bytes) const;
  [[nodiscard]] uint64_t end() const { return corners_.back().bytes; }
  [[nodiscard]] std::span<const ErrorSample> corners() const { return corners_; }

 private:
  std::vector<ErrorSample> corners_ = {{0, 0}};
};

/// Adds samples between sparse ones, taking the error to fall by some power of the bytes.
std::vector<ErrorSample> filled_in(std::span<const ErrorSample> samples);

/// Several streams as one, in which the bytes that remove the most error come first.
struct MergedStreams {
  struct Piece {
    uint32_t stream;
    uint64_t size;
  };

  /// The curves must start at 0 bytes.
  explicit MergedStreams(std::span<const ErrorCurve> curves);

  std::vector<Piece> pieces;
  ErrorCurve curve;  ///< Of the sum.
};

}  // namespace ptm
