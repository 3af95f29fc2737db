#include "lib/quality/measure.h"

#include <cmath>

#include "lib/quality/survey.h"

namespace ptm {
namespace {

using Samples = std::vector<ErrorSample>;

/// The picture measure spans 40 dB.
constexpr double kLeastLoss = 1e-4;
/// What our pictures do not show still counts for a little: maps that the renderer does not know,
/// and what takes another light or a closer look.
constexpr double kUnseenWeight = 0.0005;

/// The inside of equations 2 and 3, negated. `share` is of the largest error that there could be.
double paper_loss(double share) { return -std::log10(1 - std::min(share, 0.99)); }

/// Equation 2: the mean is over the edges that are still collapsed.
Samples deviations(const CodedModel& model) {
  const std::vector<pmesh::Step>& steps = model.mesh.steps;
  const double diagonal = model.bounds.diagonal() / model.mesh.layout.step;
  const size_t first = model.mesh.steps_within(model.first_mesh_size()) - 1;
  Samples samples = {{model.mesh.bytes.size(), 0}};
  double sum = 0;
  for (size_t step = steps.size() - 1; step > first; --step) {
    sum += steps[step].deviation;
    const double mean = sum / static_cast<double>(steps.size() - step);
    samples.push_back({std::max(steps[step - 1].bytes, model.first_mesh_size()),
                       paper_loss(mean / (diagonal * diagonal))});
  }
  std::ranges::reverse(samples);
  return samples;
}

/// The share of the surface that each texture is on.
std::vector<double> texture_areas(const CodedModel& model) {
  std::vector<double> areas(model.textures.size());
  for (size_t i = 0; i < model.materials.size(); ++i) {
    for (const uint32_t texture : used_textures({&model.materials[i], 1}))
      areas[texture] += model.areas[i];
  }
  return areas;
}

/// Equation 3, as far as bytes can mend it.
Samples own_errors(const RatedTexture& texture, double weight) {
  Samples samples = texture.lossless ? texture.errors : filled_in(texture.errors);
  const double last = paper_loss(samples.back().error);
  for (ErrorSample& sample : samples) sample.error = weight * (paper_loss(sample.error) - last);
  return samples;
}

Samples seen_errors(const RatedTexture& texture, double area) {
  if (texture.shown.empty()) return own_errors(texture, kUnseenWeight * area);
  const ErrorCurve unseen(own_errors(texture, kUnseenWeight * area));
  Samples samples = texture.shown;
  for (ErrorSample& sample : samples)
    sample.error += unseen.at(sample.bytes) - texture.shown.back().error;
  return samples;
}

double first_error(std::span<const Samples> streams) {
  double first = 0;
  for (const Samples& samples : streams) first += ErrorCurve(samples).at(0);
  return first;
}

/// The paper's norm[], for curves that share one scale.
std::vector<ErrorCurve> normalised(std::vector<Samples> streams) {
  const double first = first_error(streams);
  std::vector<ErrorCurve> curves;
  for (Samples& samples : streams) {
    for (ErrorSample& sample : samples) sample.error = first > 0 ? sample.error / first : 0;
    curves.emplace_back(samples);
  }
  return curves;
}

/// Least squares for error = a (1 - Q_G) + b (1 - Q_T), so λ is a / (a + b).
double fit_lambda(const Survey& seen, const Measure& measure) {
  glm::dvec2 squares(0);
  glm::dvec2 with_error(0);
  double product = 0;
  for (const Survey::Pair& pair : seen.pairs) {
    const glm::dvec2 losses(measure.mesh.at(pair.mesh_bytes),
                            measure.texture_loss(pair.texture_bytes));
    squares += losses * losses;
    product += losses.x * losses.y;
    with_error += losses * pair.error;
  }
  if (with_error.y == 0) return 1;
  if (with_error.x == 0) return 0;
  const double a = std::max(0.0, (with_error.x * squares.y) - (with_error.y * product));
  const double b = std::max(0.0, (with_error.y * squares.x) - (with_error.x * product));
  return a + b > 0 ? a / (a + b) : 1;
}

}  // namespace

double Measure::texture_loss(std::span<const uint64_t> bytes) const {
  double sum = 0;
  for (size_t i = 0; i < textures.size(); ++i) sum += textures[i].at(bytes[i]);
  return sum;
}

double Measure::quality(double loss) const {
  loss = std::clamp(loss, 0.0, 1.0);
  return kind == MeasureKind::paper
             ? 1 - loss
             : 1 - (std::log1p(loss / kLeastLoss) / std::log1p(1 / kLeastLoss));
}

Measure measure_model(const CodedModel& model, const MeasureOptions& options, Log& log) {
  const bool by_picture = options.kind == MeasureKind::picture;
  const bool renders = !used_textures(model.materials).empty() && (by_picture || !options.lambda);
  const Survey seen = renders ? survey(model, options.views, log) : Survey();
  const std::vector<double> areas = texture_areas(model);
  const std::vector<Samples> mesh = {by_picture && renders ? filled_in(seen.mesh)
                                                           : deviations(model)};
  std::vector<Samples> textures;
  textures.reserve(model.textures.size());
  for (size_t i = 0; i < model.textures.size(); ++i)
    textures.push_back(by_picture ? seen_errors(model.textures[i], areas[i])
                                  : own_errors(model.textures[i], areas[i]));
  Measure measure{options.kind, 1, normalised(mesh)[0], normalised(textures)};
  if (options.lambda) {
    measure.lambda = *options.lambda;
  } else if (!by_picture) {
    measure.lambda = fit_lambda(seen, measure);
  } else if (first_error(textures) > 0) {
    // Both were errors of the same pictures before they were normalised.
    measure.lambda = first_error(mesh) / (first_error(mesh) + first_error(textures));
  }
  return measure;
}

}  // namespace ptm
