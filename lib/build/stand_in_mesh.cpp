#include "lib/build/stand_in_mesh.h"

#include <numeric>

#include "formats/pmesh/decode.h"
#include "formats/pmesh/encode.h"
#include "formats/pmesh/quantise.h"
#include "lib/build/clustering.h"
#include "lib/cells/welding.h"
#include "lib/simplify/simplify.h"

namespace ptm {
namespace {

/// Its colours become whole sRGB steps, of which white has so many.
pmesh::Stream stream_of(Mesh mesh, int white, double grid, SimplifyLimits limits = {},
                        const Usage& usage = {}) {
  for (Vertex& vertex : mesh.vertices) {
    for (int i = 0; i < 3; ++i) {
      const float code = std::round(srgb_from_linear(vertex.color[i]) * static_cast<float>(white));
      vertex.color[i] = linear_from_srgb(code / UINT8_MAX);
    }
  }
  pmesh::Quantised quantised = pmesh::quantise({std::move(mesh)}, {.uv_bits = {0}, .grid = grid});
  return pmesh::encode(
      quantised.layout,
      simplify(quantised.layout, std::move(quantised.surface), std::move(limits), usage).history);
}

/// Flat stretches of one colour give up their triangles first. It may stay larger.
Mesh simplified(Mesh mesh, uint32_t triangles, double grid, double spacing) {
  if (mesh.triangles.size() <= triangles) return mesh;
  // The simplifier weighs colours against shapes by the size of the picture.
  constexpr float kSpacingsInAPicture = 100;
  const auto steps = static_cast<float>(spacing / grid);
  const pmesh::Stream stream = stream_of(std::move(mesh), UINT8_MAX, grid, {.most_shift = steps},
                                         {.size = kSpacingsInAPicture * steps});
  const auto end = std::ranges::upper_bound(stream.steps, triangles, {}, &pmesh::Step::triangles);
  pmesh::Decoder decoder(stream.layout, stream.whole);
  decoder.feed(stream.bytes);
  decoder.refine(std::max(stream.base_steps, static_cast<uint32_t>(end - stream.steps.begin())));
  return std::move(decoder.meshes().front());
}

}  // namespace

CellFaces::CellFaces(const PlacedScene& placed, const Cells& cells)
    : faces_(cells.owners.size()), starts_{0}, boxes_(cells.links.size()) {
  for (const uint32_t count : cells.triangle_counts()) starts_.push_back(starts_.back() + count);
  std::vector<uint32_t> next = starts_;
  for (uint32_t face = 0; face < faces_.size(); ++face) {
    faces_[next[cells.owners[face]]++] = face;
    for (const glm::vec3& corner : placed.soup.faces[face].corners)
      boxes_[cells.owners[face]].add(corner);
  }
}

Box CellFaces::bounds_of(CellRun run) const {
  Box bounds;
  for (const Box& box : std::span(boxes_).subspan(run.first, run.count)) bounds.add(box);
  return bounds;
}

StandInMaker::StandInMaker(const PlacedScene& placed, const CellFaces& faces, Log& log)
    : placed_(placed), faces_(faces), swatches_(placed.scene, log) {
  Welding welding(placed.soup, placed.soup.tolerance());
  welded_ = std::move(welding.vertices);
  normals_.resize(welding.vertex_count, glm::vec3(0));
  double unlit = 0;
  double double_sided = 0;
  for (uint32_t face = 0; const Mesh& mesh : placed.meshes) {
    mesh_starts_.push_back(face);
    double weight = 0;
    for (; face < mesh_starts_.back() + mesh.triangles.size(); ++face) {
      const glm::dvec3 normal = placed.soup.faces[face].area_normal();
      // Less than by area, or a sky would decide.
      const double side = std::sqrt(glm::length(normal));
      weight += side;
      if (side == 0) continue;
      for (const uint32_t vertex : welded_[face]) normals_[vertex] += glm::vec3(normal / side);
    }
    const Material& material = placed.scene.materials[mesh.material];
    unlit += material.unlit ? weight : -weight;
    double_sided += material.double_sided ? weight : -weight;
  }
  for (glm::vec3& normal : normals_) {
    if (glm::length(normal) > 0) normal = glm::normalize(normal);
  }
  is_unlit_ = unlit > 0;
  is_double_sided_ = double_sided > 0;
}

template <class Visit>
void StandInMaker::for_each_side(uint32_t face, const Visit& visit) const {
  const auto start = std::ranges::upper_bound(mesh_starts_, face) - 1;
  const Mesh& mesh = placed_.meshes[static_cast<size_t>(start - mesh_starts_.begin())];
  std::array<Vertex, 3> corners;
  for (size_t i = 0; i < 3; ++i) {
    corners[i] = mesh.vertices[mesh.triangles[face - *start][i]];
    corners[i].normal = normals_[welded_[face][i]];
  }
  visit(mesh.material, corners);
  if (is_double_sided_ || !placed_.soup.faces[face].two_sided) return;
  std::swap(corners[1], corners[2]);
  for (Vertex& corner : corners) corner.normal = -corner.normal;
  visit(mesh.material, corners);
}

Mesh StandInMaker::clustered(CellRun run, double step) const {
  Clustering clustering(step, swatches_);
  for (const uint32_t face : faces_.of(run))
    for_each_side(face, std::bind_front(&Clustering::add, &clustering));
  const Box near = faces_.bounds_of(run).grown(static_cast<float>(step));
  for (uint32_t cell = 0; cell < faces_.cell_count(); ++cell) {
    if (run.contains(cell) || !faces_.bounds_of({cell, 1}).meets(near)) continue;
    for (const uint32_t face : faces_.of({cell, 1}))
      for_each_side(face, std::bind_front(&Clustering::add_rim, &clustering));
  }
  return clustering.mesh();
}

scene::StandIn StandInMaker::make(CellRun run, uint32_t triangles) const {
  constexpr double kStepsInASpacing = 2.5;
  constexpr double kGridInASpacing = 16;
  // Of its box. Long thin things have next to no area.
  constexpr double kMostSteps = 1024;
  constexpr double kTooMany = 1.5;
  double area = 0;
  for (const uint32_t face : faces_.of(run))
    area += glm::length(placed_.soup.faces[face].area_normal()) / 2;
  const double size = faces_.bounds_of(run).diagonal();
  for (double spacing =
           std::max({std::sqrt(2 * area / triangles), size / kMostSteps, placed_.soup.tolerance()});
       ; spacing *= kTooMany) {
    const double grid = std::exp2(std::round(std::log2(spacing / kGridInASpacing)));
    Mesh mesh = simplified(clustered(run, spacing / kStepsInASpacing), triangles, grid, spacing);
    if (static_cast<double>(mesh.triangles.size()) > kTooMany * triangles) continue;
    scene::StandIn stand_in{.spacing = static_cast<float>(spacing)};
    if (mesh.triangles.empty()) return stand_in;
    pmesh::Stream stream = stream_of(std::move(mesh), scene::StandIn::kWhite, grid);
    stand_in.layout = stream.layout;
    stand_in.counts = stream.whole;
    stand_in.steps = static_cast<uint32_t>(stream.steps.size());
    stand_in.stream = std::move(stream.bytes);
    return stand_in;
  }
}

}  // namespace ptm
