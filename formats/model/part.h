#pragma once
// The primitives of a document that travel as vertex splits.

#include "formats/gltf/graph.h"
#include "formats/pmesh/surface.h"

namespace ptm::model {

/// How an attribute travels. The first six have channels, and the others are fields of a record.
enum class Carriage : uint8_t {
  position,
  normal,
  uv0,
  uv1,
  colour,
  tangent,
  verbatim,
  shares,        ///< Of the part's whole.
  grid_steps,    ///< In those of the part's frame.
  normal_steps,  ///< In 1 / (the length of a normal).
  uv_steps,
};

struct PartAttribute {
  uint32_t accessor = 0;
  gltf::ElementType type;
  Carriage carriage = Carriage::verbatim;

  [[nodiscard]] bool is_field() const { return carriage >= Carriage::verbatim; }
};

/// What the last block gives back of the source.
enum class Finish : uint8_t {
  none,
  order,  ///< Of the triangles.
  exact,  ///< That, the order of the vertices, and every bit of their attributes.
};

/// Where the grid is in some meshes' own space. Only parts of one frame share vertices.
struct Frame {
  glm::vec3 corner{0};
  glm::vec3 step{1};
};

/// The geometry of one or more primitives.
struct Part {
  const gltf::Primitive* primitive = nullptr;  ///< The first that has it.
  std::vector<PartAttribute> attributes;       ///< In the order of its vertex_accessors().
  uint64_t copies = 0;                         ///< That the default scene shows.

  uint32_t frame = 0;
  uint32_t triangles = 0;
  uint8_t uv_bits = 0;
  Finish finish = Finish::none;

  [[nodiscard]] pmesh::Group group(uint32_t number, bool faceted) const;
  [[nodiscard]] std::vector<pmesh::Field> fields() const;
  /// What a vertex's weights sum to. It divides the largest number of their type, as glTF wants
  /// their sum exact.
  [[nodiscard]] int32_t whole_share() const;
};

/// A part's accessors are those that state no count. Fills in what the graph tells of each; they
/// point into it. Throws if the default scene has too many instances.
std::vector<Part> parts_of(const gltf::Graph& graph);

/// For a field that is not verbatim: what 1 stands for in that component.
double step_of(const PartAttribute& attribute, uint32_t component, const Part& part,
               const Frame& frame, const pmesh::Layout& layout);

}  // namespace ptm::model
