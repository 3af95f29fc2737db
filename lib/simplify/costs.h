#pragma once
// What a collapse does to the picture. It is judged against the mesh as it is, with no memory of
// the source (Lindstrom and Turk): that rendered better than summed quadrics did.

#include "lib/simplify/neighbourhood.h"
#include "lib/simplify/parts.h"
#include "lib/simplify/usage.h"

namespace ptm {

struct CollapseCost {
  float total = 0;
  /// The mean squared distance on the grid between points with the same UV, before and after.
  float deviation = 0;
  float shading = 0;  ///< The deviation that shows as much as its change of normals and colours.
};

class CollapseCosts {
 public:
  /// The surface must still be whole.
  CollapseCosts(const pmesh::Surface& surface, const pmesh::Layout& layout, const Usage& usage);

  /// Of merging the centre along each of its edges.
  void evaluate(const Neighbourhood& around, std::span<CollapseCost> costs) const;
  /// For as many triangles as a collapse removes. `triangle` is one of the part's.
  [[nodiscard]] CollapseCost of_dropping(const Part& part, uint32_t triangle) const;

 private:
  using Face = Neighbourhood::Face;
  using Edge = Neighbourhood::Edge;
  /// By channel: the squared distance that a squared step of it is worth.
  using Scales = std::array<float, pmesh::kChannels.size()>;

  [[nodiscard]] uint32_t group_of(const Face& face) const {
    return surface_.group_of[face.corner / 3];
  }
  [[nodiscard]] float weight_of(uint32_t triangle) const {
    return usage_.weights.empty() ? 1 : usage_.weights[surface_.group_of[triangle]];
  }
  [[nodiscard]] Gloss gloss_of(size_t group) const {
    return usage_.glosses.empty() ? Gloss() : usage_.glosses[layout_.groups[group].material];
  }
  [[nodiscard]] float outline_weight(const Edge& edge) const;
  [[nodiscard]] float area_factor(float area) const;
  void add_surface(const Neighbourhood& around, std::span<CollapseCost> costs) const;
  void add_outlines(const Neighbourhood& around, std::span<CollapseCost> costs) const;
  void add_channel(const Neighbourhood& around, pmesh::Channel channel,
                   std::span<CollapseCost> costs) const;
  void add_pose(const Neighbourhood& around, std::span<const glm::vec3> shifts,
                std::span<CollapseCost> costs) const;

  const pmesh::Surface& surface_;
  const pmesh::Layout& layout_;
  const Usage& usage_;
  std::vector<pmesh::Channel> channels_;
  float size_;
  std::vector<Scales> scales_;  ///< By group.
};

}  // namespace ptm
