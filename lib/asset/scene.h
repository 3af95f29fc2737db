#pragma once

#include "formats/common/bytes.h"
#include "formats/common/light.h"
#include "formats/common/material.h"
#include "formats/common/mesh.h"
#include "formats/common/srgb.h"
#include "formats/common/viewpoint.h"
#include "lib/asset/left_out.h"
#include "lib/base/error.h"
#include "lib/geometry/placement.h"

namespace ptm {

struct TextureSource {
  std::string name;
  Bytes file;     ///< An image file, not yet decoded.
  fs::path path;  ///< For messages: where it is, or what it is embedded in.
};

struct Instance {
  uint32_t mesh = 0;
  glm::dmat4 transform{1};  ///< To the source's coordinates, with Y up.
};

struct Scene {
  /// Floats cannot hold map coordinates, so flattened positions are relative to this.
  glm::dvec3 origin{0};
  std::vector<Mesh> meshes;
  std::vector<Instance> instances;
  std::vector<Material> materials;
  std::vector<TextureSource> textures;
  std::vector<Viewpoint> viewpoints;
  std::vector<Light> lights;
  std::string copyright;
  LeftOut left_out;
  std::vector<fs::path> files;   ///< All that were read.
  size_t dropped_triangles = 0;  ///< Those that had no area.
};

/// Every instance in its place, relative to the origin: one mesh for each material and set of
/// attributes, in the order of the materials.
std::vector<Mesh> flatten(const Scene& scene);

/// The turn that makes Y of Z.
inline glm::dmat4 z_up_to_y_up() { return {1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1}; }

/// Makes each of `meshes`, which are relative to the scene's origin, an instance of the scene.
void add_placed_meshes(Scene& scene, std::vector<Mesh> meshes);

/// Meshes, materials and textures that nothing refers to. The rest keep their order.
void drop_unused(Scene& scene);

/// Those triangles of `mesh`, with only the vertices that they use, in order of first use.
Mesh submesh(const Mesh& mesh, std::span<const Triangle> triangles);

}  // namespace ptm
