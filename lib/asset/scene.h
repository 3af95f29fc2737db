#pragma once

#include "formats/common/bytes.h"
#include "formats/common/image.h"
#include "formats/common/light.h"
#include "formats/common/material.h"
#include "formats/common/mesh.h"
#include "formats/common/srgb.h"
#include "formats/common/viewpoint.h"
#include "lib/asset/left_out.h"
#include "lib/base/error.h"
#include "lib/base/log.h"
#include "lib/geometry/placement.h"

namespace ptm {

struct TextureSource {
  /// These also work for one that is left on disk.
  [[nodiscard]] Bytes read() const;
  [[nodiscard]] ImageShape shape() const;
  [[nodiscard]] Image decode(Log& log) const;
  /// Whether it is of a kind that we decode.
  [[nodiscard]] bool is_readable() const;

  std::string name;
  Bytes file;     ///< An image file, not yet decoded. Empty if it is left on disk.
  fs::path path;  ///< Where it is, or for messages, what it is embedded in.
  std::optional<ImageShape> on_disk;  ///< As peek_shape() gave it.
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

/// What floats should be relative to.
glm::dvec3 origin_for(const Scene& scene);

/// Meshes, materials and textures that nothing refers to. The rest keep their order.
void drop_unused(Scene& scene);

/// Puts the others in order of first use.
void drop_unused_vertices(Mesh& mesh);

/// Those triangles of `mesh`, with only the vertices that they use, in order of first use.
Mesh submesh(const Mesh& mesh, std::span<const Triangle> triangles);

}  // namespace ptm
