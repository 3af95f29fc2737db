#include "lib/build/scene_pieces.h"

#include <map>

#include "formats/pmesh/encode.h"
#include "lib/base/parallel.h"
#include "lib/build/split_scene.h"
#include "lib/cells/vantage.h"
#include "lib/simplify/simplify.h"

namespace ptm {
namespace {

/// A shorter level would not be worth a request.
constexpr uint64_t kShortestLevel = 250;
/// A base stays so near its piece that it leaves no hole.
constexpr double kMostShiftInRanges = 0.02;

std::vector<Freedom> freedoms_of(const RawPiece& raw, const pmesh::Quantised& mesh) {
  std::map<std::array<int32_t, 3>, Freedom> pins;
  for (const auto& [position, freedom] : raw.pins) {
    const glm::ivec3 code = mesh.layout.code_of(position);
    Freedom& least = pins[{code.x, code.y, code.z}];
    least = std::max(least, freedom);
  }
  std::vector<Freedom> freedoms;
  freedoms.reserve(mesh.surface.positions.size());
  for (const glm::ivec3& code : mesh.surface.positions)
    freedoms.push_back(pins[{code.x, code.y, code.z}]);
  return freedoms;
}

uint8_t error_code_of(std::span<const pmesh::Step> steps) {
  double sum = 0;
  for (const pmesh::Step& step : steps) sum += step.deviation;
  const double error = std::sqrt(1 + (sum / static_cast<double>(steps.size())));
  return static_cast<uint8_t>(
      std::min(255.0, std::round(scene::MeshLevel::kErrorSteps * std::log2(error))));
}

/// Each about doubles the bytes so far.
std::vector<scene::MeshLevel> levels_of(const pmesh::Stream& stream) {
  std::vector<scene::MeshLevel> levels;
  const uint64_t size = stream.bytes.size();
  for (uint64_t begin = 0, end = stream.base().bytes; begin < size;
       end += std::max(kShortestLevel, end)) {
    if (end + std::max(kShortestLevel, (end - begin) / 2) > size) end = size;
    const uint32_t first = stream.steps_within(begin);
    const uint32_t steps = stream.steps_within(end) - first;
    if (steps == 0) continue;
    levels.push_back(
        {steps, static_cast<uint32_t>(end - begin),
         begin == 0 ? uint8_t{0} : error_code_of(std::span(stream.steps).subspan(first, steps))});
    begin = end;
  }
  return levels;
}

scene::Piece piece_of(RawPiece raw, pmesh::Precision precision, double range) {
  scene::Piece piece{std::move(raw.placements)};
  if (raw.meshes.empty()) return piece;
  precision.finds_facets = !raw.is_distorted;
  const pmesh::Quantised mesh = pmesh::quantise(raw.meshes, precision);
  const auto coded_within = [&](SimplifyLimits limits) {
    return pmesh::encode(mesh.layout,
                         simplify(mesh.layout, mesh.surface, std::move(limits)).history);
  };
  pmesh::Stream stream = coded_within(
      {freedoms_of(raw, mesh),
       static_cast<float>(kMostShiftInRanges * range * raw.scale / *precision.grid), true});
  piece.levels = levels_of(stream);
  if (piece.levels.size() == 1) {
    // It comes whole, so its order matters only for its size.
    pmesh::Stream other = coded_within({});
    if (other.bytes.size() < stream.bytes.size()) stream = std::move(other);
    piece.levels = {
        {static_cast<uint32_t>(stream.steps.size()), static_cast<uint32_t>(stream.bytes.size())}};
  }
  piece.layout = stream.layout;
  piece.whole = stream.whole;
  piece.stream = std::move(stream.bytes);
  return piece;
}

}  // namespace

std::vector<scene::Piece> make_pieces(const PlacedScene& placed, const Sheets& sheets,
                                      const Cells& cells, const pmesh::Precision& precision,
                                      Log& log) {
  const double range = usual_range(placed.soup, RayCaster(placed.soup));
  std::vector<RawPiece> raw_pieces = split_scene(placed, sheets, cells, *precision.grid, range);
  std::vector<scene::Piece> pieces(raw_pieces.size());
  Progress progress(log, "geometry", raw_pieces.size());
  parallel_for(raw_pieces.size(), [&](size_t i) {
    pieces[i] = piece_of(std::move(raw_pieces[i]), precision, range);
    progress.step();
  });
  return pieces;
}

}  // namespace ptm
