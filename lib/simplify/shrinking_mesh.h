#pragma once

#include <span>

#include "formats/pmesh/history.h"

namespace ptm {

/// A surface from which triangles go. Its stars are as they were at the last call of settle().
class ShrinkingMesh {
 public:
  explicit ShrinkingMesh(pmesh::Surface whole);

  /// The vertex's corners.
  [[nodiscard]] std::span<const uint32_t> star(uint32_t vertex) const {
    return std::span(corners_).subspan(stars_[vertex].begin,
                                       stars_[vertex].end - stars_[vertex].begin);
  }
  [[nodiscard]] uint32_t after(uint32_t corner) const {
    return surface.vertex_of[pmesh::next_corner(corner)];
  }
  [[nodiscard]] uint32_t before(uint32_t corner) const {
    return surface.vertex_of[pmesh::previous_corner(corner)];
  }
  /// Whether the corner's triangle has that vertex too.
  [[nodiscard]] bool reaches(uint32_t corner, uint32_t vertex) const {
    return after(corner) == vertex || before(corner) == vertex;
  }

  /// Those that are left, ascending.
  [[nodiscard]] const std::vector<uint32_t>& vertices() const { return vertices_; }
  [[nodiscard]] const std::vector<uint32_t>& triangles() const { return triangles_; }

  void remove(uint32_t triangle) { removed_[triangle] = true; }
  void settle();

  pmesh::Surface surface;

 private:
  std::vector<bool> removed_;
  std::vector<uint32_t> vertices_;
  std::vector<uint32_t> triangles_;
  std::vector<pmesh::Stretch> stars_;
  std::vector<uint32_t> corners_;
};

}  // namespace ptm
