#pragma once
// For formats that have little more than points and the polygons between them.

#include "lib/import/scene_builder.h"

namespace ptm {

/// Cuts polygons into triangles, and gives a point a vertex for each way that it looks.
class Polygons {
 public:
  /// Sets what a face says of the vertex at one of its corners: the same members for every face.
  using Dress = std::function<void(Vertex&, size_t corner)>;

  /// All come before the first polygon.
  std::vector<Vertex>& points() { return all_.vertices; }
  void reserve(size_t triangles) { all_.triangles.reserve(triangles); }
  void add(uint32_t part, std::span<const uint32_t> corners, const Dress& dress, LeftOut& left_out);

  /// One for each part that has a polygon, with that as its material, and no attributes yet.
  std::vector<Mesh> meshes(LeftOut& left_out) &&;

 private:
  uint32_t vertex_for(uint32_t point, size_t corner, const Dress& dress);

  Mesh all_;
  std::vector<bool> is_used_;    ///< For each point.
  std::vector<uint32_t> next_;   ///< Another vertex of the same point, or 0.
  std::vector<uint32_t> parts_;  ///< For each triangle, up to the last whose part is not 0.
  std::vector<uint32_t> polygon_;
};

/// A coordinate as a file has it, which must be a whole number, as the index of a point.
uint32_t point_index(double number);

/// Sets the vertices' positions, and returns what they are relative to. Map coordinates need that
/// to fit floats.
glm::dvec3 set_positions(std::span<const glm::dvec3> positions, std::vector<Vertex>& vertices);

/// From sRGB and alpha, each from 0 to 1.
glm::vec4 linear_colour(const glm::vec4& colour);

/// All of such a file. Its meshes have the builder's materials.
struct Parts {
  glm::dvec3 origin{0};
  std::vector<Mesh> meshes;
  std::vector<std::string> names;  ///< Of the first meshes.
};

void add_to_scene(Parts parts, SceneBuilder& builder);
Model model_of(Parts parts, SceneBuilder& builder);

}  // namespace ptm
