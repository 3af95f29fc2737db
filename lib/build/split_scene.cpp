#include "lib/build/split_scene.h"

#include <algorithm>
#include <glm/ext/matrix_transform.hpp>
#include <map>
#include <utility>

#include "lib/cells/welding.h"

namespace ptm {
namespace {

/// Triangles of a repeat that have the same cell as one another in every copy.
struct Shape {
  const Repeat* repeat;
  std::vector<uint16_t> owners;     ///< By copy.
  std::vector<uint32_t> triangles;  ///< Of the repeat, ascending.
};

/// In the order of their first cells, so that neighbours can be fetched together.
std::vector<Shape> shapes_of(std::span<const Repeat> repeats, std::span<const uint16_t> owners) {
  std::vector<Shape> shapes;
  for (const Repeat& repeat : repeats) {
    std::map<std::vector<uint16_t>, std::vector<uint32_t>> by_owners;
    std::vector<uint16_t> own(repeat.copies.size());
    for (uint32_t triangle = 0; triangle < repeat.copies[0].triangles.size(); ++triangle) {
      for (size_t copy = 0; copy < own.size(); ++copy)
        own[copy] = owners[repeat.copies[copy].triangles[triangle]];
      by_owners[own].push_back(triangle);
    }
    for (auto& [key, triangles] : by_owners) shapes.push_back({&repeat, key, std::move(triangles)});
  }
  std::ranges::stable_sort(shapes, {},
                           [](const Shape& shape) { return std::ranges::min(shape.owners); });
  return shapes;
}

/// By vertex: whether it has faces with different labels.
std::vector<bool> where_labels_meet(const Welding& welding, std::span<const uint32_t> labels) {
  std::vector<std::optional<uint32_t>> seen(welding.vertex_count);
  std::vector<bool> meet(welding.vertex_count);
  for (size_t face = 0; face < labels.size(); ++face) {
    for (const uint32_t vertex : welding.vertices[face]) {
      if (std::exchange(seen[vertex], labels[face]).value_or(labels[face]) != labels[face])
        meet[vertex] = true;
    }
  }
  return meet;
}

/// Walls and floors often just end where they meet others, so large parts keep their borders.
void pin_borders(const Welding& welding, double largest_free_part, std::vector<Freedom>& freedoms) {
  std::vector<std::array<uint32_t, 2>> edges;
  for (size_t face = 0; face < welding.vertices.size(); ++face) {
    if (welding.parts[welding.part_of[face]].bounds.diagonal() <= largest_free_part) continue;
    const Triangle& v = welding.vertices[face];
    for (size_t i = 0; i < 3; ++i)
      edges.push_back({std::min(v[i], v[(i + 1) % 3]), std::max(v[i], v[(i + 1) % 3])});
  }
  std::ranges::sort(edges);
  for (size_t i = 0; i < edges.size(); ++i) {
    if ((i > 0 && edges[i - 1] == edges[i]) || (i + 1 < edges.size() && edges[i + 1] == edges[i]))
      continue;
    for (const uint32_t vertex : edges[i])
      freedoms[vertex] = std::max(freedoms[vertex], Freedom::along_its_border);
  }
}

/// Those of the meshes' triangles, counted through, and ascending. Calls `visit(number, corners)`.
template <class Visit>
std::vector<Mesh> meshes_with(std::span<const Mesh> meshes, std::span<const uint32_t> numbers,
                              const Sheets& sheets, const Visit& visit) {
  std::vector<Mesh> parts;
  auto number = numbers.begin();
  for (size_t first = 0; const Mesh& mesh : meshes) {
    std::vector<uint32_t> triangles;
    for (; number != numbers.end() && *number < first + mesh.triangles.size(); ++number) {
      triangles.push_back(static_cast<uint32_t>(*number - first));
      visit(*number, mesh.corners(mesh.triangles[triangles.back()]));
    }
    if (!triangles.empty())
      std::ranges::move(sheets.submeshes(mesh, triangles), std::back_inserter(parts));
    first += mesh.triangles.size();
  }
  return parts;
}

class Splitter {
 public:
  Splitter(const PlacedScene& placed, const Sheets& sheets, const Cells& cells, double grid,
           double range)
      : placed_(placed),
        sheets_(sheets),
        cell_count_(cells.tree.cell_count()),
        grid_(grid),
        welding_(placed.soup, grid),
        shapes_(shapes_of(placed.repeats, cells.owners)),
        labels_(cells.owners.begin(), cells.owners.end()) {
    uint32_t label = cell_count_;
    for (const Repeat& repeat : placed.repeats) {
      for (const Repeat::Copy& copy : repeat.copies) {
        for (const uint32_t face : copy.triangles) labels_[face] = label;
        ++label;
      }
    }
    const std::vector<bool> touching = where_labels_meet(welding_, labels_);
    for (const Repeat& repeat : placed.repeats) frames_[&repeat] = frame_of(repeat, touching);
    for (const Shape& shape : shapes_) {
      for (const Repeat::Copy& copy : shape.repeat->copies) {
        for (const uint32_t triangle : shape.triangles) labels_[copy.triangles[triangle]] = label;
        ++label;
      }
    }
    for (const bool shared : where_labels_meet(welding_, labels_))
      freedoms_.push_back(shared ? Freedom::pinned : Freedom::free);
    constexpr double kFreePartInRanges = 0.25;
    pin_borders(welding_, kFreePartInRanges * range, freedoms_);
  }

  [[nodiscard]] std::vector<RawPiece> run() const {
    std::vector<std::vector<uint32_t>> owned(cell_count_);
    for (uint32_t face = 0; face < labels_.size(); ++face) {
      if (labels_[face] < cell_count_) owned[labels_[face]].push_back(face);
    }
    std::vector<RawPiece> raw_pieces;
    raw_pieces.reserve(owned.size() + shapes_.size());
    for (const std::vector<uint32_t>& faces : owned) raw_pieces.push_back(piece_of_cell(faces));
    for (const Shape& shape : shapes_) {
      const auto number = static_cast<uint32_t>(raw_pieces.size());
      raw_pieces.push_back(piece_of_shape(shape));
      const glm::dmat4 back = glm::inverse(frames_.at(shape.repeat).transform);
      for (size_t copy = 0; copy < shape.owners.size(); ++copy)
        raw_pieces[shape.owners[copy]].placements.push_back(
            {number, shape.repeat->copies[copy].transform * back});
    }
    return raw_pieces;
  }

 private:
  /// Takes a repeat to where the scene's grid suits it.
  struct Frame {
    glm::dmat4 transform{1};
    double scale = 1;
  };

  /// Each copy is rounded in its own way, so one that is joined to its neighbours is kept finer.
  [[nodiscard]] Frame frame_of(const Repeat& repeat, const std::vector<bool>& touching) const {
    constexpr double kFiner = 8;
    constexpr double kMostSteps = 0x1p22;
    double stretch = 0;
    bool touches = false;
    for (const Repeat::Copy& copy : repeat.copies) {
      stretch = std::max(stretch, stretch_of(copy.transform));
      for (const uint32_t face : copy.triangles)
        touches = touches || std::ranges::any_of(welding_.vertices[face],
                                                 [&](uint32_t vertex) { return touching[vertex]; });
    }
    const Box bounds = bounds_of(repeat.meshes);
    const double scale =
        std::min(touches ? kFiner : 1, kMostSteps * grid_ / (stretch * bounds.diagonal()));
    const glm::dvec3 factor(stretch * scale);
    // By whole steps, which keeps round coordinates round.
    const glm::dvec3 centre = glm::round(glm::dvec3(bounds.centre()) * factor / grid_) * grid_;
    return {glm::scale(glm::translate(glm::dmat4(1), -centre), factor), scale};
  }

  [[nodiscard]] RawPiece piece_of_cell(std::span<const uint32_t> faces) const {
    RawPiece raw;
    raw.meshes =
        meshes_with(placed_.meshes, faces, sheets_, [&](uint32_t face, const auto& corners) {
          for (size_t i = 0; i < 3; ++i) {
            const Freedom freedom = freedoms_[welding_.vertices[face][i]];
            if (freedom != Freedom::free) raw.pins.push_back({corners[i], freedom});
          }
        });
    return raw;
  }

  [[nodiscard]] RawPiece piece_of_shape(const Shape& shape) const {
    const Frame& frame = frames_.at(shape.repeat);
    RawPiece raw{.scale = frame.scale};
    constexpr double kSlightDistortion = 1.5;
    raw.is_distorted = std::ranges::any_of(shape.repeat->copies, [](const Repeat::Copy& copy) {
      return distortion_of(copy.transform) > kSlightDistortion;
    });
    raw.meshes = meshes_with(
        shape.repeat->meshes, shape.triangles, sheets_,
        [&](uint32_t triangle, const auto& corners) {
          for (size_t i = 0; i < 3; ++i) {
            Freedom freedom = Freedom::free;
            for (const Repeat::Copy& copy : shape.repeat->copies) {
              const bool mirrored = glm::determinant(glm::dmat3(copy.transform)) < 0;
              freedom = std::max(freedom, freedoms_[welding_.vertices[copy.triangles[triangle]]
                                                                     [mirrored ? (3 - i) % 3 : i]]);
            }
            if (freedom != Freedom::free)
              raw.pins.push_back({frame.transform * glm::dvec4(corners[i], 1), freedom});
          }
        });
    for (Mesh& mesh : raw.meshes) mesh = transformed(mesh, frame.transform);
    return raw;
  }

  const PlacedScene& placed_;
  const Sheets& sheets_;
  uint32_t cell_count_;
  double grid_;
  Welding welding_;
  std::vector<Shape> shapes_;
  std::vector<uint32_t>
      labels_;  ///< By face: its cell, or after those, which copy of a shape it is in.
  std::vector<Freedom> freedoms_;  ///< By vertex.
  std::map<const Repeat*, Frame> frames_;
};

}  // namespace

std::vector<RawPiece> split_scene(const PlacedScene& placed, const Sheets& sheets,
                                  const Cells& cells, double grid, double range) {
  return Splitter(placed, sheets, cells, grid, range).run();
}

}  // namespace ptm
