#pragma once
// How good a model looks with some of its mesh and some of its textures: equations 1 to 3 of Tian
// and AlRegib, and our measure of the same form.

#include <optional>

#include "lib/base/log.h"
#include "lib/quality/coded_model.h"
#include "lib/quality/view_set.h"

namespace ptm {

enum class MeasureKind : uint8_t {
  picture,  ///< The errors of rendered pictures, in decibels.
  paper,    ///< Texture deviation and the textures' own errors.
};

struct MeasureOptions {
  MeasureKind kind = MeasureKind::picture;
  std::optional<double> lambda;  ///< Or estimate it.
  ViewSet views;
};

struct Measure {
  MeasureKind kind;
  double lambda;
  /// 1 - Q_G. It falls from 1 at the first mesh to 0, or is always 0.
  ErrorCurve mesh;
  /// The parts of 1 - Q_T, likewise.
  std::vector<ErrorCurve> textures;

  /// 1 - Q of equation 1.
  [[nodiscard]] double loss(double mesh_loss, double texture_loss) const {
    return (lambda * mesh_loss) + ((1 - lambda) * texture_loss);
  }
  [[nodiscard]] double texture_loss(std::span<const uint64_t> bytes) const;
  /// From 0 for the first picture to 1 for the last.
  [[nodiscard]] double quality(double loss) const;
};

/// Renders the model, unless it has no texture to draw, or the paper's measure is given its λ.
Measure measure_model(const CodedModel& model, const MeasureOptions& options, Log& log);

}  // namespace ptm
