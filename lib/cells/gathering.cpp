#include "lib/cells/gathering.h"

#include <algorithm>
#include <map>
#include <queue>
#include <utility>

#include "lib/base/disjoint_sets.h"
#include "lib/cells/owners.h"

namespace ptm {
namespace {

// Prices, in triangles.
constexpr double kPiecePrice = 7;
constexpr double kSharedVertexPrice = 0.8;
/// The share of its triangles that a piece wastes outside the frustum by growing a usual range.
constexpr double kSprawlPrice = 0.05;
/// A piece costs storage even if it is never seen, as if this share of its viewers saw both.
constexpr double kStoragePrice = 0.05;

/// The triangles of one cell.
struct Cluster {
  uint32_t faces = 0;
  double weight = 0;  ///< Of its faces.
  Box bounds;
  std::vector<uint32_t> viewers;           ///< Ascending.
  double audience = 0;                     ///< The sum of their weights.
  std::map<uint32_t, uint32_t> adjoining;  ///< Other clusters, and how many vertices it shares.
  uint32_t changes = 0;
};

struct Offer {
  double loss_per_gain;
  uint32_t a;
  uint32_t b;
  uint32_t changes;  ///< Of both, when it was made.

  auto operator<=>(const Offer&) const = default;
};

/// What each face counts for. Those amid a smooth surface are mostly left out of a base mesh, so a
/// finely divided wall is better kept in large pieces.
std::vector<double> face_weights(const Soup& soup, const Welding& welding) {
  constexpr double kSmoothFace = 0.12;
  constexpr double kLeastAgreement = 0.95;
  struct Fan {
    glm::vec3 normals{0};
    float area = 0;
    uint32_t open_ends = 0;  ///< Each neighbour is in it twice if it is closed, and so cancels.
  };
  std::vector<Fan> fans(welding.vertex_count);
  for (size_t face = 0; face < soup.faces.size(); ++face) {
    const glm::vec3 normal = soup.faces[face].area_normal();
    const auto [a, b, c] = welding.vertices[face];
    for (const uint32_t vertex : {a, b, c}) {
      fans[vertex].normals += normal;
      fans[vertex].area += glm::length(normal);
      fans[vertex].open_ends ^= a ^ b ^ c ^ vertex;
    }
  }
  std::vector<double> weights;
  weights.reserve(soup.faces.size());
  for (const Triangle& vertices : welding.vertices) {
    const auto smooth = std::ranges::count_if(vertices, [&](uint32_t vertex) {
      return fans[vertex].open_ends == 0 &&
             glm::length(fans[vertex].normals) > kLeastAgreement * fans[vertex].area;
    });
    weights.push_back(std::pow(kSmoothFace, static_cast<double>(smooth) / 3));
  }
  return weights;
}

class Gatherer {
 public:
  Gatherer(const Soup& soup, const Welding& welding, const Cells& cells,
           std::span<const double> weights, double range)
      : weights_(weights), range_(range), clusters_(cells.links.size()), sets_(clusters_.size()) {
    const std::vector<double> counts_for = face_weights(soup, welding);
    for (size_t face = 0; face < soup.faces.size(); ++face) {
      Cluster& cluster = clusters_[cells.owners[face]];
      ++cluster.faces;
      cluster.weight += counts_for[face];
      for (const glm::vec3& corner : soup.faces[face].corners) cluster.bounds.add(corner);
    }
    for (uint32_t viewer = 0; viewer < clusters_.size(); ++viewer) {
      for (const uint32_t seen : cells.links[viewer].pvs) {
        clusters_[seen].viewers.push_back(viewer);
        clusters_[seen].audience += weights[viewer];
      }
    }
    for (const Cluster& cluster : clusters_)
      usual_audience_ += cluster.audience * cluster.faces / static_cast<double>(soup.faces.size());
  }

  void link_by_vertices(const Welding& welding, std::span<const uint16_t> owners) {
    std::vector<std::pair<uint32_t, uint32_t>> uses;  // Vertex and cluster.
    uses.reserve(3 * owners.size());
    for (size_t face = 0; face < owners.size(); ++face) {
      for (const uint32_t vertex : welding.vertices[face]) uses.emplace_back(vertex, owners[face]);
    }
    std::ranges::sort(uses);
    uses.erase(std::unique(uses.begin(), uses.end()), uses.end());
    constexpr size_t kMostAtAVertex = 4;
    for (size_t i = 0; i < uses.size(); ++i) {
      for (size_t k = i + 1;
           k < std::min(uses.size(), i + kMostAtAVertex) && uses[k].first == uses[i].first; ++k)
        link(uses[i].second, uses[k].second, 1);
    }
  }

  /// For things that are near but do not touch.
  void link_by_place(std::span<const CellLinks> links) {
    std::optional<uint32_t> previous;
    for (uint32_t cell = 0; cell < clusters_.size(); ++cell) {
      if (clusters_[cell].faces == 0) continue;
      for (const uint32_t neighbour : links[cell].neighbours) {
        if (clusters_[neighbour].faces > 0) link(cell, neighbour, 0);
      }
      if (previous) link(*previous, cell, 0);
      previous = cell;
    }
  }

  /// Which cell takes the triangles of each.
  DisjointSets run() && {
    for (uint32_t a = 0; a < clusters_.size(); ++a) {
      for (const auto& [b, shared] : clusters_[a].adjoining) {
        if (a < b) consider(a, b);
      }
    }
    while (!offers_.empty()) {
      const auto [ratio, a, b, changes] = offers_.top();
      offers_.pop();
      if (changes != clusters_[a].changes + clusters_[b].changes) continue;
      clusters_[a].faces >= clusters_[b].faces ? merge(a, b) : merge(b, a);
    }
    return std::move(sets_);
  }

 private:
  void link(uint32_t a, uint32_t b, uint32_t shared) {
    clusters_[a].adjoining[b] += shared;
    clusters_[b].adjoining[a] += shared;
  }

  [[nodiscard]] double common_audience(const Cluster& a, const Cluster& b) const {
    double sum = 0;
    for (size_t i = 0, k = 0; i < a.viewers.size() && k < b.viewers.size();) {
      const uint32_t x = a.viewers[i];
      const uint32_t y = b.viewers[k];
      sum += weights_[x] * static_cast<double>(x == y);
      i += static_cast<size_t>(x <= y);
      k += static_cast<size_t>(y <= x);
    }
    return sum;
  }

  void consider(uint32_t first, uint32_t second) {
    const Cluster& a = clusters_[first];
    const Cluster& b = clusters_[second];
    if (a.faces + b.faces > kMostFacesTogether) return;
    const double common = common_audience(a, b);
    const double counted = common + (kStoragePrice * usual_audience_);
    Box both = a.bounds;
    both.add(b.bounds);
    const auto loss_with = [&](const Cluster& own, const Cluster& other) {
      const double sprawl = (both.diagonal() - own.bounds.diagonal()) / range_;
      return own.weight * (other.audience - common + (kSprawlPrice * sprawl * counted));
    };
    const double loss = loss_with(a, b) + loss_with(b, a);
    const double gain = (kPiecePrice + (kSharedVertexPrice * a.adjoining.at(second))) * counted;
    if (loss < gain) offers_.push({loss / gain, first, second, a.changes + b.changes});
  }

  void merge(uint32_t kept, uint32_t gone) {
    Cluster& a = clusters_[kept];
    const Cluster b = std::exchange(clusters_[gone], {.changes = clusters_[gone].changes + 1});
    a.audience += b.audience - common_audience(a, b);
    std::vector<uint32_t> viewers;
    std::ranges::set_union(a.viewers, b.viewers, std::back_inserter(viewers));
    a.viewers = std::move(viewers);
    a.faces += b.faces;
    a.weight += b.weight;
    a.bounds.add(b.bounds);
    ++a.changes;
    for (const auto& [other, shared] : b.adjoining) {
      clusters_[other].adjoining.erase(gone);
      if (other != kept) link(kept, other, shared);
    }
    sets_.join(kept, gone);
    for (const auto& [other, shared] : a.adjoining) consider(kept, other);
  }

  std::span<const double> weights_;
  double range_;
  double usual_audience_ = 0;
  std::vector<Cluster> clusters_;
  DisjointSets sets_;
  std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers_;
};

}  // namespace

void gather_owners(const Soup& soup, const Welding& welding, std::span<const double> weights,
                   double range, Cells& cells) {
  Gatherer gatherer(soup, welding, cells, weights, range);
  gatherer.link_by_vertices(welding, cells.owners);
  gatherer.link_by_place(cells.links);
  DisjointSets heirs = std::move(gatherer).run();
  for (uint16_t& owner : cells.owners) owner = static_cast<uint16_t>(heirs.find(owner));
  for (CellLinks& links : cells.links) {
    for (uint32_t& seen : links.pvs) seen = heirs.find(seen);
    std::ranges::sort(links.pvs);
    links.pvs.erase(std::unique(links.pvs.begin(), links.pvs.end()), links.pvs.end());
  }
}

}  // namespace ptm
