#include "lib/verify/compare_parts.h"

#include <fmt/core.h>

#include <glm/gtx/component_wise.hpp>

#include "formats/common/limits.h"
#include "formats/gltf/check.h"
#include "formats/gltf/primitive.h"
#include "formats/pmesh/quantise.h"
#include "lib/verify/compare_meshes.h"
#include "lib/verify/matching.h"

namespace ptm {
namespace {

using model::Carriage;

/// The triangles of a primitive, by their corners.
struct Corners {
  explicit Corners(const PrimitiveData& data)
      : positions(*data.accessors[data.primitive.attributes.at("POSITION")]) {
    for (const uint32_t index : data.primitive.vertex_accessors())
      attributes.push_back(data.accessors[index].get());
    const gltf::Topology topology = gltf::topology_of(data.primitive, data.accessors);
    for (const auto& [a, b, c] : topology.triangles)
      triangles.push_back({topology.vertices[a], topology.vertices[b], topology.vertices[c]});
  }

  [[nodiscard]] uint32_t vertex(uint32_t corner) const { return triangles[corner / 3][corner % 3]; }
  [[nodiscard]] glm::dvec3 point(uint32_t vertex) const {
    return positions.get(vertex, glm::vec3(0));
  }

  [[nodiscard]] std::vector<glm::dvec3> centres(const model::Frame& frame) const {
    std::vector<glm::dvec3> all;
    all.reserve(triangles.size());
    for (const auto& [a, b, c] : triangles)
      all.push_back((((point(a) + point(b) + point(c)) / 3.0) - glm::dvec3(frame.corner)) /
                    glm::dvec3(frame.step));
    return all;
  }

  void drop_those_without_area() {
    std::erase_if(triangles, [&](const Triangle& t) {
      return glm::cross(point(t[1]) - point(t[0]), point(t[2]) - point(t[0])) == glm::dvec3(0);
    });
  }

  const gltf::Accessor& positions;
  std::vector<const gltf::Accessor*> attributes;
  std::vector<Triangle> triangles;
};

/// How far the nearest number of that type may be from this one.
double rounding_of(const gltf::ElementType& type, double number) {
  return type.is_float() ? std::abs(number) * 0x1p-22 : type.number_of(1) / 2;
}

class PartComparison {
 public:
  PartComparison(const Corners& source, const Corners& decoded, const model::Part& part,
                 const model::Frame& frame, const pmesh::Layout& layout)
      : source_(source), decoded_(decoded), part_(part), frame_(frame), layout_(layout) {
    const auto place_of = [&](uint32_t accessor) {
      return static_cast<size_t>(
          std::ranges::find(part.attributes, accessor, &model::PartAttribute::accessor) -
          part.attributes.begin());
    };
    for (const auto& [joints, weights] : gltf::influence_sets(*part.primitive))
      weights_of_joints_[place_of(joints)] = place_of(weights);
  }

  /// In steps.
  [[nodiscard]] double reach() const {
    const glm::dvec3 step = frame_.step;
    const double far =
        glm::compMax(glm::abs(glm::dvec3(frame_.corner)) + (glm::dvec3(layout_.extent) * step));
    return 0.5 + (2 * rounding_of(source_.positions.type, far) / glm::compMin(step));
  }

  [[nodiscard]] bool agree(uint32_t source, uint32_t decoded) const {
    for (size_t i = 0; i < part_.attributes.size(); ++i) {
      if (!attribute_agrees(i, source, decoded_.vertex(decoded))) return false;
    }
    return true;
  }

 private:
  [[nodiscard]] bool attribute_agrees(size_t i, uint32_t corner, uint32_t other) const {
    const gltf::Accessor& wanted = *source_.attributes[i];
    const gltf::Accessor& had = *decoded_.attributes[i];
    const uint32_t own = source_.vertex(corner);
    if (std::ranges::equal(wanted.element(own), had.element(other))) return true;
    if (part_.finish == model::Finish::exact) return false;
    const Carriage carriage = part_.attributes[i].carriage;
    if (carriage == Carriage::normal || carriage == Carriage::tangent)
      return direction_agrees(i, corner, other);
    const uint32_t width = wanted.type.width();
    for (uint32_t c = 0; c < width; ++c) {
      const size_t at = (size_t{other} * width) + c;
      if (carriage == Carriage::verbatim) {
        const auto weights = weights_of_joints_.find(i);
        const bool is_idle = weights != weights_of_joints_.end() &&
                             decoded_.attributes[weights->second]->number(at) == 0;
        if (!is_idle && wanted.element(own)[c] != had.words[at]) return false;
        continue;
      }
      double number = wanted.number((size_t{own} * width) + c);
      if (carriage == Carriage::colour) number = std::clamp(number, 0.0, 1.0);
      if (carriage == Carriage::shares) number = number > 0 ? number / sum_of_weights(own) : 0;
      const double slack = rounding_of(wanted.type, std::abs(number) + offset_of(carriage, c));
      if (!(std::abs(number - had.number(at)) <= (step_of(i, c) * (0.5 + 0x1p-8)) + slack))
        return false;
    }
    return true;
  }

  [[nodiscard]] double offset_of(Carriage carriage, uint32_t c) const {
    return carriage == Carriage::position ? std::abs(frame_.corner[static_cast<int>(c)]) : 0;
  }

  [[nodiscard]] double step_of(size_t i, uint32_t c) const {
    const model::PartAttribute& attribute = part_.attributes[i];
    if (attribute.carriage == Carriage::position) return frame_.step[static_cast<int>(c)];
    if (attribute.carriage == Carriage::colour) return kColorStep;
    // To keep their sum, a share may be rounded the wrong way.
    return model::step_of(attribute, c, part_, frame_, layout_) *
           (attribute.carriage == Carriage::shares ? 2 : 1);
  }

  [[nodiscard]] double sum_of_weights(uint32_t vertex) const {
    double sum = 0;
    for (size_t i = 0; i < part_.attributes.size(); ++i) {
      if (part_.attributes[i].carriage == Carriage::shares)
        sum += glm::compAdd(glm::max(source_.attributes[i]->get(vertex, glm::dvec4(0)), 0.0));
    }
    return sum;
  }

  /// On the grid, which is where they were rounded.
  [[nodiscard]] bool direction_agrees(size_t i, uint32_t corner, uint32_t other) const {
    constexpr double kWorstInSteps = 2;
    const bool is_normal = part_.attributes[i].carriage == Carriage::normal;
    const gltf::Accessor& values = *source_.attributes[i];
    const auto value_at = [&](uint32_t at) {
      return values.get(source_.vertex(at), glm::dvec4(0));
    };
    const glm::dvec4 wanted = value_at(corner);
    const glm::dvec4 had = decoded_.attributes[i]->get(other, glm::dvec4(0));
    if ((wanted.w < 0) != (had.w < 0)) return false;
    // One that has no direction gets one.
    if (!std::isnormal(glm::length(glm::vec3(wanted))) || !is_within_reach(wanted)) return true;
    const glm::dvec3 step = frame_.step;
    const glm::dvec3 stretch = is_normal ? step : 1.0 / step;
    double most =
        (kWorstInSteps / layout_.length_in(is_normal ? pmesh::kNormal : pmesh::kTangent)) +
        (2 * rounding_of(values.type, 1) * glm::compMax(step) / glm::compMin(step));
    const auto is_alike = [&](uint32_t at) {
      return !(glm::distance(glm::normalize(value_at(at)), glm::normalize(wanted)) > 0x1p-20);
    };
    if (is_normal && is_alike(pmesh::next_corner(corner)) &&
        is_alike(pmesh::previous_corner(corner)))
      most += pmesh::facet_tolerance(layout_.normal_bits);
    return glm::distance(glm::normalize(glm::dvec3(wanted) * stretch),
                         glm::normalize(glm::dvec3(had) * stretch)) <= most;
  }

  const Corners& source_;
  const Corners& decoded_;
  const model::Part& part_;
  const model::Frame& frame_;
  const pmesh::Layout& layout_;
  std::map<size_t, size_t> weights_of_joints_;  ///< By their places in the part.
};

}  // namespace

std::string difference_of_part(const PrimitiveData& source, const gltf::Accessors& decoded,
                               const model::Part& part, const model::Frame& frame,
                               const pmesh::Layout& layout) {
  Corners wanted(source);
  const Corners had({*part.primitive, decoded});
  const bool is_rigid =
      source.primitive.targets.empty() && gltf::influence_sets(source.primitive).empty();
  if (is_rigid && part.finish != model::Finish::exact &&
      wanted.triangles.size() > had.triangles.size())
    wanted.drop_those_without_area();
  if (wanted.triangles.size() != had.triangles.size())
    return fmt::format("it has {} triangles, not {}", had.triangles.size(),
                       wanted.triangles.size());

  const PartComparison comparison(wanted, had, part, frame, layout);
  std::optional<uint32_t> missing;
  if (part.finish == model::Finish::none) {
    missing = unmatched_triangle(wanted.centres(frame), had.centres(frame), comparison.reach(),
                                 std::bind_front(&PartComparison::agree, &comparison));
  } else {
    for (uint32_t corner = 0; corner < 3 * had.triangles.size() && !missing; ++corner) {
      if (!comparison.agree(corner, corner)) missing = corner / 3;
    }
  }
  if (!missing) return "";
  const glm::dvec3 point = wanted.point(wanted.triangles[*missing][0]);
  return fmt::format("it lacks the triangle with a corner at {:.4f},{:.4f},{:.4f}", point.x,
                     point.y, point.z);
}

}  // namespace ptm
