#include "lib/import/parts.h"

#include <fmt/core.h>

#include <glm/ext/matrix_transform.hpp>

#include "formats/gltf/writer.h"
#include "lib/import/tidy.h"
#include "lib/import/triangulate.h"

namespace ptm {

uint32_t Polygons::vertex_for(uint32_t point, size_t corner, const Dress& dress) {
  // The hub of a fan may have a vertex for each face.
  constexpr int kMostTried = 16;
  std::vector<Vertex>& vertices = all_.vertices;
  Vertex vertex = vertices[point];
  dress(vertex, corner);
  if (!is_used_[point]) vertices[point] = vertex;
  next_.resize(vertices.size());
  uint32_t index = point;
  for (int tried = 0; tried < kMostTried; ++tried) {
    if (vertices[index] == vertex) return index;
    index = next_[index];
    if (index == 0) break;
  }
  vertices.push_back(vertex);
  next_.push_back(next_[point]);
  return next_[point] = static_cast<uint32_t>(vertices.size() - 1);
}

void Polygons::add(uint32_t part, std::span<const uint32_t> corners, const Dress& dress,
                   LeftOut& left_out) {
  if (is_used_.empty()) is_used_.resize(all_.vertices.size());
  if (corners.size() < 3) return left_out.add(corners.size() == 2 ? "lines" : "points");
  polygon_.clear();
  for (const uint32_t point : corners) {
    if (point >= is_used_.size())
      throw Error(fmt::format("index {} is out of range for {} vertices", point, is_used_.size()));
    polygon_.push_back(dress ? vertex_for(point, polygon_.size(), dress) : point);
    is_used_[point] = true;
  }
  if (part != 0) parts_.resize(all_.triangles.size());
  triangulate(polygon_, all_);
  if (part != 0) parts_.resize(all_.triangles.size(), part);
  check_placed(all_.triangles.size(), 0);
}

std::vector<Mesh> Polygons::meshes(LeftOut& left_out) && {
  std::vector<Mesh> meshes;
  if (all_.triangles.empty()) {
    left_out.add("points", all_.vertices.size());
    return meshes;
  }
  left_out.add_minor("points that no face has",
                     static_cast<size_t>(std::count(is_used_.begin(), is_used_.end(), false)));
  if (parts_.empty()) {
    drop_unused_vertices(all_);
    meshes.push_back(std::move(all_));
    return meshes;
  }
  parts_.resize(all_.triangles.size());
  std::map<uint32_t, std::vector<Triangle>> triangles;
  for (size_t i = 0; i < parts_.size(); ++i) triangles[parts_[i]].push_back(all_.triangles[i]);
  all_.triangles = std::vector<Triangle>();
  for (auto& [part, own] : triangles) {
    all_.material = part;
    meshes.push_back(submesh(all_, std::exchange(own, {})));
  }
  return meshes;
}

uint32_t point_index(double number) {
  if (number < 0 || number > UINT32_MAX || number != std::floor(number))
    throw Error(fmt::format("index {} is out of range", number));
  return static_cast<uint32_t>(number);
}

glm::dvec3 set_positions(std::span<const glm::dvec3> positions, std::vector<Vertex>& vertices) {
  constexpr double kFar = 4096;
  glm::dvec3 low(HUGE_VAL);
  glm::dvec3 high(-HUGE_VAL);
  for (const glm::dvec3& position : positions) {
    if (!is_within_reach(position)) continue;
    low = glm::min(low, position);
    high = glm::max(high, position);
  }
  // Only along an axis where that brings every point nearer, so that floats stay exact.
  glm::dvec3 origin(0);
  for (int c = 0; c < 3; ++c) {
    const double centre = (low[c] + high[c]) / 2;
    if (std::abs(centre) > std::max(kFar, high[c] - low[c])) origin[c] = std::round(centre);
  }
  vertices.resize(positions.size());
  for (size_t i = 0; i < positions.size(); ++i) vertices[i].position = positions[i] - origin;
  return origin;
}

glm::vec4 linear_colour(const glm::vec4& colour) {
  return {linear_from_srgb(colour.r), linear_from_srgb(colour.g), linear_from_srgb(colour.b),
          colour.a};
}

void add_to_scene(Parts parts, SceneBuilder& builder) {
  builder.left_out().add_minor(
      "names", static_cast<size_t>(std::ranges::count_if(
                   parts.names, [](const std::string& name) { return !name.empty(); })));
  for (Mesh& mesh : parts.meshes)
    builder.add_instance(builder.add_mesh(std::move(mesh)),
                         glm::translate(glm::dmat4(1), parts.origin));
}

Model model_of(Parts parts, SceneBuilder& builder) {
  gltf::Document document = gltf::empty_document();
  parts.names.resize(parts.meshes.size());
  for (size_t i = 0; i < parts.meshes.size(); ++i) {
    Mesh mesh = std::move(parts.meshes[i]);
    mend(mesh);
    const Json primitives = Json::array({gltf::add_primitive(document, mesh)});
    Json node = {{"mesh", gltf::append(document.json, "meshes", {{"primitives", primitives}})}};
    if (!parts.names[i].empty()) node["name"] = parts.names[i];
    gltf::add_root(document.json, gltf::placed(node, glm::translate(glm::dmat4(1), parts.origin)));
  }
  return builder.finish_with_materials(std::move(document));
}

}  // namespace ptm
