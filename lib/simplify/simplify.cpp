#include "lib/simplify/simplify.h"

#include <algorithm>

#include "formats/common/bytes.h"
#include "lib/base/parallel.h"
#include "lib/simplify/claims.h"
#include "lib/simplify/costs.h"
#include "lib/simplify/rules.h"

namespace ptm {
namespace {

using pmesh::kMaxStar;
using pmesh::kNone;

/// The share of the surface that may be missing from the base mesh, in parts that went whole.
constexpr double kMostDropped = 0.25;
constexpr float kTopologyPenalty = 4;

/// A collapse, or without a parent, the dropping of a part.
struct Candidate {
  CollapseCost cost{HUGE_VALF};
  uint32_t subject = kNone;  ///< The child or the part.
  uint32_t parent = kNone;
  Ruling ruling = Ruling::allowed;

  [[nodiscard]] bool is_possible() const {
    return ruling == Ruling::allowed || ruling == Ruling::changes_topology;
  }
};

bool cheaper(const Candidate& a, const Candidate& b) {
  return std::tie(a.cost.total, a.subject, a.parent) < std::tie(b.cost.total, b.subject, b.parent);
}

/// A larger round codes in fewer bits, but strays further from the true order. So it has up to two
/// fifths of the candidates, and none that costs more than twice what the cheapest tenth do.
void keep_cheapest(std::vector<Candidate>& candidates) {
  const auto last = candidates.begin() + (std::ssize(candidates) * 2 / 5);
  std::nth_element(candidates.begin(), last, candidates.end(), cheaper);
  candidates.erase(last + 1, candidates.end());
  std::ranges::sort(candidates, cheaper);
  const float limit = 2 * candidates[candidates.size() / 4].cost.total;
  std::erase_if(candidates, [&](const Candidate& c) { return c.cost.total > limit; });
}

Stall commonest_obstacle(std::span<const Candidate> candidates) {
  const auto count = [&](Ruling ruling) {
    return std::ranges::count(candidates, ruling, &Candidate::ruling);
  };
  const Ruling commonest = std::ranges::max(
      {Ruling::leaves_a_point, Ruling::turns_a_triangle, Ruling::too_crowded}, {}, count);
  if (commonest == Ruling::leaves_a_point) return Stall::loose_parts;
  return commonest == Ruling::too_crowded ? Stall::crowded_vertices : Stall::shape;
}

/// How far a collapse along `edge` moves any border at the centre. Deviation does not show that.
float border_shift(const Neighbourhood& around, const Neighbourhood::Edge& edge) {
  float shift = 0;
  for (const Neighbourhood::Edge& border : around.edges) {
    if (border.is_inner() || &border == &edge) continue;
    const glm::vec3 along = border.offset - edge.offset;
    const float nearest = std::clamp(
        -glm::dot(edge.offset, along) / std::max(1.0F, glm::dot(along, along)), 0.0F, 1.0F);
    shift = std::max(shift, glm::length(edge.offset + (along * nearest)));
  }
  return shift;
}

class Simplifier {
 public:
  Simplifier(const pmesh::Layout& layout, pmesh::Surface surface, SimplifyLimits limits,
             const Usage& usage)
      : layout_(layout),
        limits_(std::move(limits)),
        mesh_(std::move(surface)),
        costs_(mesh_.surface, layout, usage),
        rules_(mesh_),
        parts_(mesh_, usage.shown),
        claims_(mesh_),
        goal_(std::clamp<size_t>(mesh_.triangles().size() / 100, 8, 128)) {
    limits_.freedoms.resize(mesh_.surface.positions.size());
  }

  Simplified run() {
    Simplified result{.parts = static_cast<uint32_t>(parts_.all().size())};
    while (mesh_.triangles().size() > goal_) {
      std::vector<Candidate> candidates = find_collapses();
      const Stall obstacle = commonest_obstacle(candidates);
      std::erase_if(candidates, [](const Candidate& c) { return !c.is_possible(); });
      add_parts(candidates);
      // Wrecking the few places that can still be simplified would gain next to nothing.
      if (candidates.size() * 50 <= mesh_.vertices().size()) {
        if (mesh_.triangles().size() > 2 * goal_) result.stall = obstacle;
        break;
      }
      keep_cheapest(candidates);
      result.history.rounds.push_back(carry_out(candidates));
      mesh_.settle();
      parts_.settle();
    }
    result.history.rounds.push_back(base());
    result.history.surface = std::move(mesh_.surface);
    return result;
  }

 private:
  enum class Fate : uint8_t { untouched, changed, dropped };

  void rule_out_long_shifts(const Neighbourhood& around, std::span<CollapseCost> costs) const {
    if (std::isinf(limits_.most_shift)) return;
    const float most_for_the_border =
        limits_.freedoms[around.centre] == Freedom::free ? limits_.most_shift : 1;
    for (uint32_t e = 0; e < costs.size(); ++e) {
      if (std::sqrt(costs[e].deviation) > limits_.most_shift ||
          border_shift(around, around.edges[e]) > most_for_the_border)
        costs[e].total = HUGE_VALF;
    }
  }

  [[nodiscard]] Candidate best_collapse(uint32_t vertex, Neighbourhood& around,
                                        std::vector<CollapseCost>& costs) const {
    Candidate best{.subject = vertex, .ruling = Ruling::too_crowded};
    if (mesh_.star(vertex).size() >= kMaxStar || limits_.freedoms[vertex] == Freedom::pinned)
      return best;
    around.gather(mesh_, vertex);
    costs.resize(around.edges.size());
    costs_.evaluate(around, costs);
    for (CollapseCost& cost : costs) cost.total *= parts_.shown_at(vertex);
    rule_out_long_shifts(around, costs);
    for (;;) {
      const auto least = std::ranges::min_element(costs, {}, &CollapseCost::total);
      if (!(least->total < best.cost.total)) return best;
      const Neighbourhood::Edge& edge = around.edges[static_cast<size_t>(least - costs.begin())];
      Candidate candidate{*least, vertex, edge.vertex, rules_.ruling(around, edge)};
      least->total = HUGE_VALF;
      if (candidate.ruling == Ruling::changes_topology) candidate.cost.total *= kTopologyPenalty;
      if (!candidate.is_possible()) candidate.cost.total = HUGE_VALF;
      if (candidate.cost.total <= best.cost.total) best = candidate;
    }
  }

  [[nodiscard]] std::vector<Candidate> find_collapses() const {
    constexpr size_t kChunk = 256;
    const std::vector<uint32_t>& vertices = mesh_.vertices();
    std::vector<Candidate> candidates(vertices.size());
    parallel_for(divide_up(vertices.size(), kChunk), [&](size_t chunk) {
      Neighbourhood around;
      std::vector<CollapseCost> costs;
      for (size_t i = chunk * kChunk; i < std::min(vertices.size(), (chunk + 1) * kChunk); ++i)
        candidates[i] = best_collapse(vertices[i], around, costs);
    });
    return candidates;
  }

  [[nodiscard]] bool may_drop(const Part& part) const {
    return part.triangles < triangles_left_ && part.bounds.diagonal() / 2 <= limits_.most_shift &&
           dropped_area_ + part.shown_area <= kMostDropped * parts_.shown_area();
  }

  void add_parts(std::vector<Candidate>& candidates) {
    triangles_left_ = mesh_.triangles().size();
    std::vector<bool> pinned(parts_.all().size());
    for (const uint32_t vertex : mesh_.vertices()) {
      if (limits_.freedoms[vertex] != Freedom::free) pinned[parts_.of(vertex)] = true;
    }
    for (uint32_t number = 0; number < parts_.all().size(); ++number) {
      const Part& part = parts_.all()[number];
      if (!pinned[number] && may_drop(part))
        candidates.push_back({costs_.of_dropping(part, mesh_.star(part.vertex)[0] / 3), number});
    }
  }

  /// The first candidate always can be.
  pmesh::Round carry_out(std::span<const Candidate> candidates) {
    claims_.begin_round();
    std::vector<Fate> fates(parts_.all().size(), Fate::untouched);
    pmesh::Round round;
    std::vector<Candidate> chosen;
    for (const Candidate& candidate : candidates) {
      if (triangles_left_ <= goal_) break;
      Fate& fate =
          fates[candidate.parent == kNone ? candidate.subject : parts_.of(candidate.subject)];
      if (candidate.parent == kNone) {
        if (fate != Fate::untouched || !may_drop(parts_.all()[candidate.subject])) continue;
        fate = Fate::dropped;
        drop(parts_.all()[candidate.subject], candidate.cost, round);
      } else if (fate != Fate::dropped && claims_.claim(candidate.subject, candidate.parent)) {
        fate = Fate::changed;
        chosen.push_back(candidate);
        triangles_left_ -= 2;
      }
    }
    std::ranges::reverse(round.patches);
    std::ranges::sort(chosen, {}, &Candidate::subject);
    Neighbourhood around;
    for (const Candidate& candidate : chosen) {
      around.gather(mesh_, candidate.subject);
      collapse(around, candidate, round);
    }
    return round;
  }

  std::vector<pmesh::Patch> patches_of(const Part& part, float deviation) {
    std::vector<pmesh::Patch> patches;
    for (const uint32_t triangle : parts_.take_triangles(part)) {
      if (patches.empty() || patches.back().triangles.size() == pmesh::kMaxPatch)
        patches.push_back({{}, deviation});
      patches.back().triangles.push_back(triangle);
    }
    return patches;
  }

  /// The round's patches are reversed in the end.
  void drop(const Part& part, const CollapseCost& cost, pmesh::Round& round) {
    dropped_area_ += part.shown_area;
    triangles_left_ -= part.triangles;
    const std::vector<pmesh::Patch> patches = patches_of(part, cost.deviation);
    round.patches.insert(round.patches.end(), patches.rbegin(), patches.rend());
    for (const pmesh::Patch& patch : patches) {
      for (const uint32_t triangle : patch.triangles) mesh_.remove(triangle);
    }
  }

  void collapse(const Neighbourhood& around, const Candidate& candidate, pmesh::Round& round) {
    pmesh::Surface& surface = mesh_.surface;
    const uint32_t parent = candidate.parent;
    const auto list = [&](bool removed) {
      const auto begin = static_cast<uint32_t>(round.corners.size());
      for (const Neighbourhood::Face& face : around.faces) {
        if (face.has(parent) == removed) round.corners.push_back(face.corner);
      }
      return pmesh::Stretch{begin, static_cast<uint32_t>(round.corners.size())};
    };
    round.collapses.push_back(
        {around.centre, parent, list(false), list(true), static_cast<uint32_t>(round.values.size()),
         candidate.cost.deviation + (limits_.counts_shading ? candidate.cost.shading : 0)});
    for (const pmesh::Channel channel : pmesh::kChannels) {
      std::vector<pmesh::Value>& values = surface.values[channel];
      for (const Neighbourhood::Face& face : around.faces) {
        if (values.empty() || face.has(parent)) continue;
        round.values.push_back(values[face.corner]);
        values[face.corner] = around.value_after(surface, layout_, channel, face, parent);
      }
    }
    for (const Neighbourhood::Face& face : around.faces) {
      if (face.has(parent)) {
        mesh_.remove(face.corner / 3);
      } else {
        surface.vertex_of[face.corner] = parent;
      }
    }
    parts_.merge(around.centre, parent);
  }

  /// The largest parts first, in case there are too many to send at once.
  pmesh::Round base() {
    std::vector<Part> parts = parts_.all();
    std::ranges::stable_sort(parts, std::greater(),
                             [](const Part& part) { return part.shown_area / part.triangles; });
    pmesh::Round round;
    for (const Part& part : parts)
      std::ranges::move(patches_of(part, 0), std::back_inserter(round.patches));
    return round;
  }

  const pmesh::Layout& layout_;
  SimplifyLimits limits_;
  ShrinkingMesh mesh_;
  CollapseCosts costs_;
  CollapseRules rules_;
  Parts parts_;
  Claims claims_;
  size_t goal_;
  size_t triangles_left_ = 0;  ///< About, during a round.
  double dropped_area_ = 0;
};

}  // namespace

Simplified simplify(const pmesh::Layout& layout, pmesh::Surface surface, SimplifyLimits limits,
                    const Usage& usage) {
  return Simplifier(layout, std::move(surface), std::move(limits), usage).run();
}

}  // namespace ptm
